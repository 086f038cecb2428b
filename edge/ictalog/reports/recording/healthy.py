"""How often healthy people at rest show each finding. tests/analysis/measure_{report,spikes}.py count them."""

# People whom the detector never saw, with the default model at normal sensitivity.
CHECKED_FOR_SEIZURES = 36
WITH_SEIZURE_PATTERN = 0

CHECKED_FOR_BURSTS = 36
WITH_BURST = 0

SEARCHED_FOR_SPIKES = 97
# How many had more spike candidates a minute than each rate.
WITH_MORE_SPIKES_THAN = {0.0: 49, 0.5: 26, 1.0: 15, 2.0: 4, 4.0: 0}
# Children give more. Fewer than 1 in 20 without epilepsy had more than this.
RARE_IN_CHILDREN_PER_MINUTE = 6.0
