"""What to do about each warning that does not say so itself."""

import re

_ADVICE = {
    "^Bad channels": "Look at their traces. The sheet's good_channels column overrules a verdict, "
    "and preprocessing.bad_channels can interpolate them.",
    "raised by mains": "Set preprocessing.notch, or use bands that lie clear of the mains.",
    "raised by drift": "Set spectra.detrend to auto, or add a high-pass.",
    "lowered by": "Compare that band only with recordings that were filtered alike.",
    "too short for a spectrum": "Lower spectra.segment_seconds, or list them under states.ignore.",
    "too short for the resolution": "Rely on band powers above 4 Hz there, or on other channels.",
    "^Clipped samples": "Mark those stretches BAD, or exclude the channels.",
    "^The reference holds": "Choose another reference, such as the average.",
    "^The average leaves out": "Compare it only with recordings that have the same reference.",
    "^The double banana lacks": "List the pairs that all of your recordings have.",
    "result there is NaN\\.$": "Lower spectra.segment_seconds, or exclude those channels.",
    "^The sheet judges|^curves.regions names": "Check the spelling.",
    "Hz was used|the given unit": "Check which is right: the other gives wrong numbers.",
    "before stop=": "Check the stop in the sheet or the config.",
    "taken to begin together": "Check that the hypnogram is this recording's.",
    "^Two channels are labelled": "Check which is which, and exclude one if it is a copy.",
    "marker file is missing|^The header names": "Copy the whole set of files again.",
    "no segment crosses|It was left out|count as BAD": "Nothing need be done.",
    "cut to one record": "Times after a gap are not those of the clock.",
}


def advice_for(warning: str) -> str:
    return next((text for pattern, text in _ADVICE.items() if re.search(pattern, warning)), "")
