// One figure at a time, so that the top of a long page can be read while the rest is drawn.
(async () => {
  const config = {
    responsive: true,
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
  };
  for (const plot of document.querySelectorAll(".plot")) {
    const { data, layout } = JSON.parse(plot.nextElementSibling.textContent);
    plot.dataset.height = layout.height;
    await Plotly.newPlot(plot, data, layout, config);
    await new Promise((resume) => setTimeout(resume));
  }
  document.body.dataset.drawn = "all";
})();

// A printed page has a size of its own. The first figure leaves room for the answer, and clocks for each other.
const drawn = () => [...document.querySelectorAll(".plot[data-height]")];
const room = (plot, rank) => (plot.layout.polar ? 300 : rank ? 600 : 470);
const fitForPrint = () =>
  Promise.all(
    drawn().map((plot, rank) =>
      Plotly.relayout(plot, { width: 1020, height: Math.min(plot.dataset.height, room(plot, rank)) }),
    ),
  );
addEventListener("beforeprint", fitForPrint);
addEventListener("afterprint", () => {
  for (const plot of drawn()) Plotly.relayout(plot, { width: null, height: Number(plot.dataset.height) });
});

// In a notebook's frame, a link to a section would load the notebook's own address.
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", (event) => {
    if (window.parent === window) return;
    event.preventDefault();
    document.querySelector(link.getAttribute("href")).scrollIntoView();
  });
}
