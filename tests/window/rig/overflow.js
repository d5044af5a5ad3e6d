// Lists what a user would have to scroll sideways for, or could not see at all.
const faults = [];
const name = (element) =>
  `<${element.localName} class="${element.getAttribute("class") ?? ""}"> ${element.textContent.trim().slice(0, 50)}`;

for (const element of [document.documentElement, ...document.body.querySelectorAll("*")]) {
  const box = element.getBoundingClientRect();
  const isDrawing = element.closest("svg, .waveform") !== null;
  if (box.width <= 1 || isDrawing || element.matches("input, select, option, textarea, progress")) continue;
  const { overflowX, overflowY, textOverflow } = getComputedStyle(element);
  const [wider, taller] = [
    element.scrollWidth - element.clientWidth,
    element.scrollHeight - element.clientHeight,
  ];
  const isPage = element === document.documentElement;
  const isFramed = element.matches(".card, button, dialog");
  // One pixel is enough for a scroll bar.
  const slack = overflowX === "auto" ? 0 : 1;
  if (wider > slack && textOverflow !== "ellipsis" && (isPage || isFramed || overflowX !== "visible")) {
    faults.push(`${wider} px too wide: ${name(element)}`);
  }
  if (taller > 1 && (isPage || overflowY === "hidden" || (isFramed && overflowY === "visible"))) {
    faults.push(`${taller} px too tall: ${name(element)}`);
  }
  // The booth does not scroll, and what does not fit would slide under its heading.
  const booth = element.parentElement?.closest(".booth > main")?.getBoundingClientRect();
  if (booth && element.parentElement.matches("main") && box.top < booth.top - 1) {
    faults.push(`above the booth: ${name(element)}`);
  }
}
return faults;
