mod learning;
mod simulated;
