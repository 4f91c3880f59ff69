"""Pure functions from model to model. One that fails raises ModelError and changes nothing."""
