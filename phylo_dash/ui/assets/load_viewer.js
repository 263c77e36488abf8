// Fetches the viewer's scripts (see viewer/README.md) and hands them each run's data.

export default async function (component) {
  const { parentElement, data } = component;
  try {
    const viewer = await import(new URL(data.script, location.href));
    viewer[data.entry](component);
  } catch (error) {
    const message = Object.assign(document.createElement("div"), {
      className: "pd-mount pd-error",
      role: "alert",
      title: error.message,
      textContent:
        "The tree cannot be drawn, since its viewer did not load. Please reload the page; " +
        "your work is kept. If that fails, try a newer browser.",
    });
    parentElement.replaceChildren(message);
  }
}
