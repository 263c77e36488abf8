// Sets the visitor's cookie, and makes one step of the browser's history for each action.

const STEP = ["example", "tree", "v", "u", "clade"];
const WEEK = 7 * 24 * 3600;

// A token changes with every age entered, but what precedes its full stop only with the tree.
function step({ pathname, searchParams: query }) {
  const tree = query.get("tree")?.split(".")[0] ?? query.get("example") ?? "";
  return [pathname, tree, query.get("v"), query.get("u"), query.get("clade")].join(" ");
}

function filterSteps() {
  const push = history.pushState.bind(history);
  history.pushState = (state, unused, address) => {
    const here = new URL(location.href);
    const there = new URL(address, here);
    // Streamlit goes to another page with a bare URL, and filling it in would be a second step.
    if (!there.searchParams.has("v")) {
      for (const name of STEP.filter((each) => here.searchParams.has(each))) {
        there.searchParams.set(name, here.searchParams.get(name));
      }
    }
    if (step(there) === step(here)) history.replaceState(state, unused, there);
    else push(state, unused, there);
  };
}

export default function ({ data: { cookie, query } }) {
  const secure = location.protocol === "https:" ? "; Secure" : "";
  // biome-ignore lint/suspicious/noDocumentCookie: cookieStore needs HTTPS, which a class's server may lack.
  document.cookie = `${cookie}; Max-Age=${WEEK}; Path=/; SameSite=Strict${secure}`;
  if (!window.phyloDashFiltersSteps) filterSteps();
  window.phyloDashFiltersSteps = true;
  if (query) history.replaceState(history.state, "", `?${query}`);
}
