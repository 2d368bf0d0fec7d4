"""The small jobs around a filter: cutting, arithmetic and spectra, on whole datasets."""
