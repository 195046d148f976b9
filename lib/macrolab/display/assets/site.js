// Shrinks a displayed equation that is too wide for the screen, as far as it stays legible.
window.addEventListener("load", async () => {
  const SMALLEST = 0.72;
  await window.MathJax?.startup?.promise;
  const widths = new WeakMap();

  function fit(block) {
    const box = block.querySelector("mjx-container");
    const formula = box?.querySelector("mjx-math");
    if (!formula || widths.get(block) === block.clientWidth) return;
    widths.set(block, block.clientWidth);
    formula.style.fontSize = "";
    const share = (box.clientWidth - 4) / box.scrollWidth;
    if (box.scrollWidth > box.clientWidth) {
      formula.style.fontSize = `${100 * Math.max(share, SMALLEST)}%`;
    }
  }

  // The observer also reports an equation when the fold around it opens.
  const observer = new ResizeObserver((entries) => {
    requestAnimationFrame(() => entries.forEach((entry) => fit(entry.target)));
  });
  document.querySelectorAll("div.math").forEach((block) => observer.observe(block));
});
