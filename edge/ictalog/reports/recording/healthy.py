"""How often healthy people at rest show each finding. tests/analysis/measure_{report,spikes}.py count them."""

# People whom the detector never saw, with the default model at normal sensitivity.
CHECKED_FOR_SEIZURES = 36
WITH_SEIZURE_PATTERN = 0

CHECKED_FOR_BURSTS = 36
WITH_BURST = 0

SEARCHED_FOR_SPIKES = 97
# How many had more spike candidates a minute than each rate.
WITH_MORE_SPIKES_THAN = {0.0: 77, 0.5: 50, 1.0: 30, 2.0: 10, 4.0: 1}
# Children give more: 3 of 61 without epilepsy had more than this.
RARE_IN_CHILDREN_PER_MINUTE = 6.0
