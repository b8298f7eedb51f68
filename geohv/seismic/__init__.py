"""Arrays to results: windows, spectra, H/V, peaks, SESAME, directivity and spectral ratios."""
