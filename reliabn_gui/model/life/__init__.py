"""Parts that change with time, and the uncertain rates, lives and shapes behind them."""
