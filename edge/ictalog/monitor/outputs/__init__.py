"""The ways in which the monitor reaches the carer. Each works on its own thread, and none needs numpy."""

from ictalog.monitor.outputs.group import Output, Outputs

__all__ = ["Output", "Outputs"]
