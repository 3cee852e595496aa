// Small helpers for the document and for the browser's storage.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function typedElement(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

const element = (/** @type {string} */ id) => typedElement(id, HTMLElement);
const input = (/** @type {string} */ id) => typedElement(id, HTMLInputElement);
const select = (/** @type {string} */ id) => typedElement(id, HTMLSelectElement);
const button = (/** @type {string} */ id) => typedElement(id, HTMLButtonElement);

/**
 * Makes an element. A string among the children is text, and never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
function create(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Shows a report or a picture from the module, which has escaped the user's text in it.
 * @param {string} id
 * @param {string} markup
 */
function showMarkup(id, markup) {
  element(id).replaceChildren(...new DOMParser().parseFromString(markup, "text/html").body.childNodes);
}

/**
 * @param {string} name
 * @param {string} text
 */
function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Calls `use` with each file that is chosen, also if it is the same file again.
 * @param {string} id
 * @param {(file: File) => void} use
 */
function onFileChosen(id, use) {
  input(id).addEventListener("change", () => {
    const file = input(id).files?.[0];
    input(id).value = "";
    if (file) use(file);
  });
}

// All local files may share one storage, so our keys have a prefix.
const STORAGE_PREFIX = "ht162x/1/";

/** What the browser refused to store. It lasts until the page is closed. */
const unsaved = new Map();

/**
 * @param {string} key
 * @param {unknown} value It is removed if this is undefined.
 */
function store(key, value) {
  unsaved.delete(key);
  try {
    if (value === undefined) localStorage.removeItem(STORAGE_PREFIX + key);
    else localStorage.setItem(STORAGE_PREFIX + key, JSON.stringify(value));
  } catch {
    if (value !== undefined) unsaved.set(key, value);
    element("storage-problem").hidden = false;
  }
}

/**
 * Everything that is stored, by its key.
 * @returns {Map<string, any>}
 */
function stored() {
  try {
    const ours = Object.entries(localStorage).filter(([key]) => key.startsWith(STORAGE_PREFIX));
    const saved = new Map(ours.map(([key, json]) => [key.slice(STORAGE_PREFIX.length), JSON.parse(json)]));
    return new Map([...saved, ...unsaved]);
  } catch {
    return new Map(unsaved);
  }
}
