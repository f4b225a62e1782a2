"""ci/fuzz: runs the fuzz targets under libFuzzer and AFL++."""
