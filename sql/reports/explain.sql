SELECT system, step FROM decisions;
