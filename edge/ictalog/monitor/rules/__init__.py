"""The rules of the alarm. Facts and the carer's actions go in; a status and orders come out.

Nothing here has a thread, a lock, a clock or a diary. Time is a number that the caller passes with each step, so a
year can be played in minutes, and the same steps always give the same answers.

Seven small machines hold all that decides the state and the sound:

    mode        watching, paused, on standby, or in or between clinic visits
    seizure     whether one is being timed, and what can be seen of it
    dismissal   whether "False alarm" or "It has stopped" still covers the pattern
    alarm       whether it is calling for someone, and how urgently
    signal      the fault of having no usable EEG
    electrodes  the fault of having under half of the electrodes
    movement    the fault of violent signal that goes on

`states` names them, and `tables` has every transition. A machine changes only when an `Event` is fired, and every
machine hears every event, so one event can move several: TOO_LONG starts the siren and ends a pause. Three short
tables there say the rest: which states block which events, which state is shown, and what sounds.

The other modules count seconds and decide when an event is due. Each reads the machines and keeps its own counters.
None sets another's fields. `actions` says what each button does to them, and `engine.Rules` puts them together.
"""
