// Saves a page of HTML as a file, once for each id.

export default function ({ data: { id, name, text } }) {
  if (window.phyloDashSaved === id) return;
  window.phyloDashSaved = id;
  const href = URL.createObjectURL(new Blob([text], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
