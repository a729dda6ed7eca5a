// Keeps what a page shows in its address, so that a reload, Back and a link show the same.

// By id, the value that each control has unless the address says otherwise.
const usualValues = new Map();

// A choice is stored by its words, since its place in the list may change with the next run.
const valueInAddress = (control) => (control.selectedOptions ? (control.selectedOptions[0]?.text ?? "") : control.value);

// Sets these controls from the address. Call it once they have their options and usual values.
function keepInAddress(...ids) {
  const given = new URLSearchParams(location.search);
  for (const control of ids.map(byId).filter(Boolean)) {
    // Or the browser would restore a value after Back, without telling the page.
    control.autocomplete = "off";
    usualValues.set(control.id, valueInAddress(control));
    const wanted = given.get(control.id), option = [...(control.options ?? [])].find(({ text }) => text === wanted);
    if (option) option.selected = true;
    else if (wanted !== null && !control.options) control.value = wanted;
  }
}

function writeAddress() {
  const address = new URL(location);
  for (const [id, usual] of usualValues) {
    const value = valueInAddress(byId(id));
    value === usual ? address.searchParams.delete(id) : address.searchParams.set(id, value);
  }
  // Browsers allow only a few changes a second, and a drag makes many.
  clearTimeout(writeAddress.waiting);
  if (address.href === location.href) return;
  if (performance.now() - writeAddress.written < 120) {
    writeAddress.waiting = setTimeout(writeAddress, 120);
  } else {
    writeAddress.written = performance.now();
    history.replaceState(null, "", address);
  }
}

document.addEventListener("change", writeAddress);
document.addEventListener("input", writeAddress);
