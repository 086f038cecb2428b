"""Brief bursts of spike-wave, as in an absence."""
