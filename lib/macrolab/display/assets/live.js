// Appended to chart.js to make the anywidget module: the kernel sends a scene at each move.
export default {
  render({ model, el }) {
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
      drawing.destroy();
    };
  },
};
