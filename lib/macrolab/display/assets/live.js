// Appended to chart.js to make the anywidget module: the kernel sends a scene at each move.

// ipywidgets leaves a slider's handle without a name, so a screen reader could not tell them apart.
function nameSliders(el) {
  for (const slider of el.closest(".ml-explorer")?.querySelectorAll(".widget-slider") ?? []) {
    const name = slider.querySelector("label").textContent;
    slider.querySelector("[role=slider]")?.setAttribute("aria-label", name);
  }
}

export default {
  render({ model, el }) {
    // The chart first has a size once the whole explorer is on the page.
    const placed = new ResizeObserver(() => nameSliders(el));
    placed.observe(el);
    const chart = { ...model.get("chart") };
    const drawing = macrolabChart(el, chart, model.get("baseline"));
    const update = () => {
      Object.assign(chart, model.get("chart"));
      drawing.show(model.get("scene"));
    };
    model.on("change:scene", update);
    update();
    return () => {
      model.off("change:scene", update);
      placed.disconnect();
      drawing.destroy();
    };
  },
};
