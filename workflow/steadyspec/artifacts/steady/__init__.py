"""Interference that is always there: lines, tense muscles, the heartbeat and slow sway."""
