/** Show the gallery's chosen explorer and its caption, in a frame as high as the explorer. */
{
  const gallery = document.querySelector(".gallery");
  const frame = gallery.querySelector("iframe");
  const tabs = [...gallery.querySelectorAll("nav a")];
  const choose = (chosen) => {
    for (const tab of tabs) tab.ariaCurrent = String(tab === chosen);
    gallery.querySelector("p strong").textContent = `${chosen.dataset.caption}.`;
    gallery.querySelector("p code").textContent = chosen.dataset.name;
    gallery.querySelector("p a").href = `generated/${chosen.dataset.name}.html`;
  };
  for (const tab of tabs) {
    tab.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      // A page that is replaced adds nothing to the history, so Back cannot outdate the tabs.
      event.preventDefault();
      frame.contentWindow.location.replace(tab.href);
      choose(tab);
    });
  }
  addEventListener("message", ({ source, data }) => {
    if (source === frame.contentWindow && data > 0) frame.style.height = `${data + 1}px`;
  });
  choose(tabs[0]);
}
