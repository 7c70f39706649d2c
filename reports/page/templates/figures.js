// The page's figures as one SVG, each under its caption.
async () => {
  const width = 1100, captionHeight = 28;
  const element = (name, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return made;
  };
  const sheet = element("svg", { width, style: "background: white" });
  let top = 0;
  for (const plot of document.querySelectorAll(".plot")) {
    const caption = element("text", { x: 16, y: top + 20, "font-family": "sans-serif", "font-weight": 600 });
    const title = plot.parentElement.querySelector("figcaption") ?? plot.closest("section").querySelector("h2");
    caption.textContent = title.textContent;
    const { height } = plot.layout;
    const text = await Plotly.toImage(plot, { format: "svg", width, height, imageDataOnly: true });
    const figure = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    figure.setAttribute("y", top + captionHeight);
    sheet.append(caption, figure);
    top += captionHeight + height;
  }
  sheet.setAttribute("height", top);
  sheet.setAttribute("viewBox", `0 0 ${width} ${top}`);
  return top ? new XMLSerializer().serializeToString(sheet) : "";
}
