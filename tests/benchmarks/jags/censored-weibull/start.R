"shape" <- 1.5
"scale" <- 180
