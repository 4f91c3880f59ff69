"lambda1" <- 0.02
"lambda2" <- 0.02
"lambda3" <- 0.02
