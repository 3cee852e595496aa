// The menus in which the user chooses the pins among a capture's channels.

const PIN_NAMES = ["cs", "wr", "data", "rd"];

/** The text that the menus last put in the field for the pins. It is for one file only. */
let chosenPins = "";

/**
 * @param {Channel[]} channels
 * @param {boolean} inDoubt
 * @param {string} [suggestion] A choice of pins that would fit.
 */
function offerChannels(channels, inDoubt, suggestion) {
  const details = typedElement("pin-details", HTMLDetailsElement);
  details.hidden = channels.length === 0;
  details.open = inDoubt;
  const choices = new Map(
    input("pins")
      .value.split(",")
      .map((choice) => [choice.split("=")[0], choice.replace(/^.*?=/, "")]),
  );
  for (const pin of PIN_NAMES) {
    const plain = channels.map(({ label, choice }) => new Option(label, choice));
    const inverted = channels.map(({ label, choice }) => new Option(`${label}, inverted`, `~${choice}`));
    const absent = pin === "rd" ? [new Option("Not recorded", "none")] : [];
    const options = [new Option("Find it for me", ""), ...absent, ...plain, ...inverted];
    select(`choose-${pin}`).replaceChildren(...options);
    select(`choose-${pin}`).value = options.find((option) => option.value === choices.get(pin))?.value ?? "";
  }
  button("use-pins").hidden = suggestion === undefined;
  button("use-pins").value = suggestion ?? "";
  button("use-pins").textContent = `Check with ${suggestion}`;
}

function forgetChosenPins() {
  if (input("pins").value === chosenPins) input("pins").value = "";
}

/** @param {() => void} checkAgain */
function startPinChoice(checkAgain) {
  // The control that was used goes away, so the focus moves to the field that it filled.
  const use = (/** @type {string} */ pins) => {
    chosenPins = pins;
    input("pins").value = pins;
    input("pins").focus();
    checkAgain();
  };
  element("pin-choice").addEventListener("submit", (event) => {
    event.preventDefault();
    const chosen = PIN_NAMES.filter((pin) => select(`choose-${pin}`).value !== "");
    use(chosen.map((pin) => `${pin}=${select(`choose-${pin}`).value}`).join(","));
  });
  button("use-pins").addEventListener("click", () => use(button("use-pins").value));
}
