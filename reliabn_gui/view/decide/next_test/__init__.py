"""Which test to run next. Only `panel` and `costs` load Qt."""
