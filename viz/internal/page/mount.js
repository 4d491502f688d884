(id, source, option) => {
  // Mounts ECharts over a picture. Whatever goes wrong, the picture stays.
  const own = document.currentScript?.previousElementSibling;
  const root = own?.dataset?.nmfkit === id ? own : document.querySelector(`[data-nmfkit="${id}"]:not([data-state])`);
  if (!root) return;
  root.dataset.state = "loading";
  const picture = root.firstElementChild, [width, height] = root.dataset.size.split(" ").map(Number);
  const { frames = [], keys = [] } = option.nmfkit ?? {};
  const element = (parent, css) => Object.assign(parent.appendChild(document.createElement("div")), { style: css });
  const number = v => v == null || v === "-" ? "no value" : String(Number.isInteger(v) && Math.abs(v) < 1e9 ? v : +(+v).toPrecision(4));

  const load = () => new Promise((resolve, reject) => {
    if (!source.src) return reject();
    if (window.define?.amd) { // A script element would hand ECharts to RequireJS, which nbconvert's pages load.
      return fetch(source.src, source).then(r => r.text()).then(code => {
        const exports = {};
        new Function("exports", "module", code)(exports, {});
        resolve(exports);
      }).catch(reject);
    }
    const script = Object.assign(document.createElement("script"), source, { onload: () => resolve(window.echarts), onerror: reject });
    if (source.integrity) script.crossOrigin = "anonymous";
    document.head.append(script);
  });

  const themed = () => {
    const dark = getComputedStyle(root).color.match(/[\d.]+/g)?.[1] > 140;
    const swaps = dark ? { "#24292f": "#e6e8eb", "#636c76": "#a4adb8", "#e8eaed": "#3a3f46", "#c9ccd1": "#3a3f46", "#ffffff": "#22262b" } : {};
    const color = c => swaps[c] ?? c;
    const o = JSON.parse(JSON.stringify(option), (key, v) => key === "color" && typeof v === "string" ? color(v) : v);
    const ink = color("#24292f"), line = { color: color("#636c76"), width: 0.7 };
    frames.forEach((frame, i) => {
      Object.assign(o.grid[i], { outerBoundsMode: "none", borderColor: color("#c9ccd1"), borderWidth: 0.7, z: 1 });
      for (const [axis, { ticks = [], labels }] of [[o.xAxis[i], frame.x], [o.yAxis[i], frame.y]]) {
        const label = v => labels?.[ticks.findIndex(t => Math.abs(t - v) <= 1e-9 * Math.abs(t))];
        const listed = axis.type === "category";
        Object.assign(axis, { nameTextStyle: { color: ink }, nameMoveOverlap: false, containShape: listed });
        axis.axisLine = { show: axis.position !== "right", onZero: false, lineStyle: line };
        axis.axisTick = { show: true, length: 4, alignWithLabel: true, lineStyle: line, customValues: ticks };
        axis.axisLabel = { ...axis.axisLabel, color: ink, fontSize: 11, margin: 7, customValues: ticks, showMinLabel: true, showMaxLabel: true };
        axis.axisLabel.formatter = (v, n) => label(listed ? n : v) ?? (listed ? v : number(v));
        if (axis.splitLine) axis.splitLine.lineStyle = { color: color("#e8eaed"), width: 0.7 };
      }
    });
    keys.forEach((text, i) => Object.assign(o.legend[i], { formatter: () => text, textStyle: { color: ink } }));
    for (const s of o.series ?? []) {
      if (s.id?.startsWith("guide") || s.symbolSize === 0) Object.assign(s, { silent: true, tooltip: { show: false } });
      if (s.showSymbol === false && s.silent) s.symbol = "none";
      if (s.markArea) s.markArea.silent = true;
      if (s.type === "scatter") s.z = 4;
      if (s.type === "scatter" && s.silent && o.yAxis?.[s.yAxisIndex ?? 0]?.type === "category") {
        // A list would round the dots that are spread across a bar onto its middle, so they get a scale of their own.
        const { gridIndex, inverse, data } = o.yAxis[s.yAxisIndex ?? 0];
        s.yAxisIndex = o.yAxis.push({ gridIndex, inverse, show: false, min: -0.5, max: data.length - 0.5, axisPointer: { show: false } }) - 1;
        s.z = 2;
      }
      if (s.type === "custom") Object.assign(s, { renderItem: drawImage, clip: true, silent: true, z: 0 });
    }
    const zoomable = frames.flatMap((frame, i) => frame.raster || o.xAxis[i].show && o.xAxis[i].type !== "category" && o.yAxis[i].type !== "category" ? [i] : []);
    o.dataZoom ??= zoomable.flatMap(i => [{ xAxisIndex: i }, { yAxisIndex: i }]).map(axis => ({ ...axis, type: "inside", filterMode: "none" }));
    o.tooltip = { ...o.tooltip, confine: true, padding: 0, borderWidth: 0, transitionDuration: 0, formatter: describeSeries };
    root.style.setProperty("--tip", `${color("#ffffff")}`);
    return o;
  };

  const drawImage = (_, api) => {
    const v = api.value, a = api.coord([v(0), v(1)]), b = api.coord([v(2), v(3)]);
    return { type: "image", x: a[0], y: a[1], scaleX: (b[0] - a[0]) / v(5), scaleY: (b[1] - a[1]) / v(6), style: { image: v(4), width: v(5), height: v(6) } };
  };

  // Names are the user's, so they are only ever set as text.
  const fillTip = (tip, lines) => {
    tip.className = "nmfkit-tip";
    tip.style.cssText += "background:var(--tip);padding:4px 8px;border:1px solid #8886;border-radius:4px;font:12px/1.5 Arial,sans-serif;white-space:pre";
    tip.style.color = getComputedStyle(root).color;
    tip.replaceChildren();
    for (const [text, color] of lines.filter(([text]) => text)) {
      const row = element(tip, color ? `border-left:4px solid ${color};padding-left:5px` : "");
      row.textContent = text.length > 90 ? text.slice(0, 89) + "…" : text;
    }
    return tip;
  };

  const describeSeries = found => {
    const value = p => Array.isArray(p.value) ? p.value[1] : p.value;
    const all = [found].flat().filter(p => value(p) != null && value(p) !== "-");
    if (!all.length) return "";
    if (all.length > 12) all.sort((a, b) => value(b) - value(a));
    const first = all[0], axis = option.xAxis?.[option.series[first.seriesIndex].xAxisIndex ?? 0];
    const where = first.name || `${axis?.name ?? "x"} ${number(first.value[0])}`;
    const name = p => option.series[p.seriesIndex].name;
    return fillTip(document.createElement("div"), [[where], ...all.slice(0, 12).map(p => [(name(p) ? name(p) + ": " : "") + number(value(p)), p.color])]);
  };

  // cellReader returns a function from a cell of a raster to its description.
  const cellReader = ({ rows, cols, range, values, classes, quantity = "value" }, url) => {
    if (values) return at => `${quantity}: ${number(values[at])}`;
    let pixels;
    const image = Object.assign(new Image(), { src: url, onload: () => {
      const canvas = new OffscreenCanvas(cols, rows).getContext("2d");
      canvas.drawImage(image, 0, 0);
      pixels = canvas.getImageData(0, 0, cols, rows).data;
    } });
    const png = atob(url.split(",")[1]), start = png.indexOf("PLTE") + 4, levels = 63;
    const palette = Array.from({ length: levels }, (_, i) => png.substr(start + 3 * i, 3));
    return at => {
      const rgb = [...pixels?.subarray(4 * at, 4 * at + 3) ?? []];
      if (!range) return classes?.[rgb.map(c => c.toString(16).padStart(2, 0)).join("")];
      const level = palette.indexOf(String.fromCharCode(...rgb));
      return level < 0 ? "no value" : `${quantity} ≈ ${+(range[0] + (range[1] - range[0]) * level / (levels - 1)).toPrecision(2)}`;
    };
  };

  const hoverRasters = (chart, host) => {
    const tip = element(host, "position:absolute;pointer-events:none;display:none;");
    const rasters = (option.series ?? []).filter(s => s.type === "custom" && frames[s.xAxisIndex ?? 0]?.raster).map(s => {
      const gridIndex = s.xAxisIndex ?? 0;
      return { gridIndex, edges: s.data[0], read: cellReader(frames[gridIndex].raster, s.data[0][4]) };
    });
    chart.getZr().on("globalout", () => tip.style.display = "none");
    chart.getZr().on("mousemove", ({ offsetX, offsetY }) => {
      const hit = rasters.find(({ gridIndex }) => chart.containPixel({ gridIndex }, [offsetX, offsetY]));
      tip.style.display = hit ? "block" : "none";
      if (!hit) return;
      const { gridIndex, edges: [x0, y0, x1, y1] } = hit, frame = frames[gridIndex], { rows, cols } = frame.raster;
      const [x, y] = chart.convertFromPixel({ gridIndex }, [offsetX, offsetY]);
      const cell = (v, from, to, n) => Math.max(0, Math.min(n - 1, Math.floor((v - from) / (to - from) * n)));
      const place = (axis, { names }, v) => names?.[Math.round(v)] ?? (axis.name && `${axis.name} ${number(axis.minInterval ? Math.round(v) : v)}`);
      const where = [place(option.yAxis[gridIndex], frame.y, y), place(option.xAxis[gridIndex], frame.x, x)];
      fillTip(tip, [[frame.title], [where.filter(Boolean).join(", ")], [hit.read(cell(y, y0, y1, rows) * cols + cell(x, x0, x1, cols))]]);
      tip.style.left = Math.max(0, Math.min(offsetX + 14, width - tip.offsetWidth)) + "px";
      tip.style.top = Math.max(0, Math.min(offsetY + 14, height - tip.offsetHeight)) + "px";
    });
  };

  const mount = echarts => {
    const host = element(root, `position:absolute;left:0;top:0;width:${width}px;height:${height}px;transform-origin:0 0;image-rendering:pixelated`);
    const chart = root.chart = echarts.init(host, null, { renderer: "svg", width, height });
    const reset = () => chart.setOption(themed(), true);
    reset();
    hoverRasters(chart, host);
    // The picture's ticks suit only the whole range.
    const free = facts => facts.names ? {} : { axisTick: { customValues: null }, axisLabel: { customValues: null, showMinLabel: false, showMaxLabel: false } };
    chart.on("datazoom", ({ batch = [] }) => {
      const zoomed = chart.getOption().dataZoom.filter(z => batch.some(b => b.dataZoomId === z.id) || z.start > 0 || z.end < 100);
      const axes = side => frames.map((frame, i) => zoomed.some(z => z[side + "AxisIndex"] === i) ? free(frame[side]) : {});
      chart.setOption({ xAxis: axes("x"), yAxis: axes("y") });
    });
    host.addEventListener("dblclick", reset);
    host.addEventListener("wheel", event => event.ctrlKey || event.stopPropagation(), true); // A plain wheel scrolls the page.
    let ink = getComputedStyle(root).color;
    const followPage = () => {
      host.style.transform = `scale(${root.clientWidth / width})`;
      if (root.isConnected && ink !== (ink = getComputedStyle(root).color)) reset();
    };
    new ResizeObserver(followPage).observe(root);
    new MutationObserver(followPage).observe(document.body, { attributes: true });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", followPage);
    picture.style.opacity = 0;
    root.dataset.state = "mounted";
  };

  const loads = window.nmfkitECharts ??= {};
  (window.echarts ? Promise.resolve(window.echarts) : loads[source.src] ??= load()).then(mount).catch(error => {
    if (error instanceof Error && root.chart) console.error(error);
    root.replaceChildren(picture);
    root.dataset.state = "picture";
  });
}
