// What every page needs: the theme, the contents, and a keyboard's way into whatever scrolls.
// It runs before the page is drawn, so that a chosen theme never flashes.
{
  const root = document.documentElement, systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => root.dataset.theme ? root.dataset.theme === "dark" : systemIsDark.matches;
  root.classList.add("scripted");
  try {
    root.dataset.theme = localStorage.getItem("mcmc-theme") ?? "";
  } catch { /* a sandboxed page has no storage */ }

  /** @param {HTMLElement} button */
  const offerThemes = (button) => {
    const show = () => button.setAttribute("aria-pressed", `${isDark()}`);
    button.onclick = () => {
      const theme = root.dataset.theme = isDark() ? "light" : "dark";
      show();
      try {
        localStorage.setItem("mcmc-theme", theme);
      } catch { /* it then lasts for this page */ }
    };
    systemIsDark.addEventListener("change", show);
    button.hidden = false;
    show();
  };

  /** @param {HTMLElement} button @param {HTMLElement} contents */
  const offerContents = (button, contents) => {
    /** @param {boolean} open */
    const show = (open) => {
      button.setAttribute("aria-expanded", `${open}`);
      contents.classList.toggle("open", open);
    };
    button.onclick = () => show(!contents.classList.contains("open"));
    contents.onclick = () => show(false);
    document.querySelector("main")?.addEventListener("focusin", () => show(false));
    addEventListener("keydown", ({ key }) => {
      if (key !== "Escape" || !contents.classList.contains("open")) return;
      show(false);
      button.focus();
    });
    button.hidden = false;
    const here = contents.querySelector("[aria-current=page]");
    if (here instanceof HTMLElement) contents.scrollTop = here.offsetTop - 100;
  };

  /** Marks the section that is being read. @param {HTMLElement} contents */
  const followReader = (contents) => {
    const links = [...contents.querySelectorAll("ul a")];
    const headings = [...document.querySelectorAll("article h2")];
    const mark = () => {
      const at = headings.findLastIndex((h) => h.getBoundingClientRect().top < innerHeight / 3);
      links.forEach((link, index) => link.classList.toggle("reading", index === at));
    };
    addEventListener("scroll", mark, { passive: true });
  };

  addEventListener("DOMContentLoaded", () => {
    const [theme, menu, contents] = [".theme", ".menu", "#contents"].map((
      selector,
    ) => /** @type {HTMLElement | null} */ (document.querySelector(selector)));
    if (theme) offerThemes(theme);
    if (menu && contents) offerContents(menu, contents);
    if (contents) followReader(contents);
    const sizes = new ResizeObserver((entries) => {
      for (const { target } of entries) {
        if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
        else target.removeAttribute("tabindex");
      }
    });
    for (const wide of document.querySelectorAll("pre, .table, .formula")) sizes.observe(wide);
  });
}
