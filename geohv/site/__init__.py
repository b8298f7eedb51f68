"""Numbers to numbers: Vs30 and thickness laws, calibration, site classes and Newmark."""
