// Package page writes figures as HTML: a fragment for a notebook, or a whole report.
package page

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"image/color"
	"io"
	"strings"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
	"github.com/nmfkit/nmfkit/viz/internal/picture"
)

var (
	//go:embed style.css
	style string
	//go:embed report.css
	reportStyle string
)

// opening keeps MathJax from reading a dollar sign in a label as a formula.
const opening = `<div class="nmfkit tex2jax_ignore mathjax_ignore">`

// Output returns f as HTML for a notebook, and as a picture if it has a panel or a plot.
func Output(f *figure.Figure) (fragment string, png []byte, err error) {
	w := writer{source: notebookSource(), budget: maxOutput}
	if f.IsDrawing() {
		widget, err := w.widget(f, layout.DefaultWidth)
		return widget.html, widget.png, err
	}
	if drawings := countDrawings(f); drawings > 0 {
		png = picture.SmallPNG(picture.Image(layout.Arrange(f, 0.5), 1))
		w.budget = (maxOutput - len(png)*4/3) / drawings
	}
	w.printf("%s<style>%s</style>", opening, style)
	err = w.figure(f, layout.DefaultWidth)
	return w.String() + "</div>", png, err
}

func countDrawings(f *figure.Figure) (count int) {
	if f.IsDrawing() {
		return 1
	}
	for _, child := range f.Children {
		count += countDrawings(child)
	}
	return count
}

// WriteReport writes the figures as one page that needs no other file. If the
// first is a heading, it is the page's title. With ECharts's code the charts are interactive.
func WriteReport(out io.Writer, title string, figures []*figure.Figure, echarts []byte) error {
	w := writer{report: true, static: echarts == nil}
	heading := ""
	if first := figures[0].Passage; first != nil && first.Tone == figure.Heading {
		title, heading, figures = first.Text, "<h1>"+html.EscapeString(first.Text)+"</h1>\n", figures[1:]
	}
	w.printf("<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"+
		`<meta name="viewport" content="width=device-width,initial-scale=1"><link rel="icon" href="data:,">`+
		"<title>%s</title>\n<style>\n%s%s</style>\n", html.EscapeString(title), style, reportStyle)
	if echarts != nil {
		w.printf("<script>%s\n</script>\n<script>const mountChart = %s</script>\n", echarts, mountScript())
	}
	w.printf("</head><body>\n%s", heading)
	for _, f := range figures {
		w.printf("%s", opening)
		if err := w.figure(f, layout.DefaultWidth); err != nil {
			return err
		}
		w.printf("</div>\n")
	}
	w.printf("</body></html>\n")
	_, err := w.WriteTo(out)
	return err
}

type writer struct {
	bytes.Buffer
	source source
	// budget is the number of bytes for each drawing.
	budget int
	// A report has the mounting script once, and no limit on size. A static one has no script.
	report, static bool
}

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

func (w *writer) figure(f *figure.Figure, width float64) error {
	if f.IsDrawing() {
		widget, err := w.widget(f, width)
		w.printf("%s", widget.html)
		return err
	}
	width = cmp.Or(f.Width, width)
	if f.Title != "" {
		w.printf(`<p class="title">%s%s</p>`, swatch(f.Swatch), html.EscapeString(f.Title))
	}
	if f.Subtitle != "" {
		w.passage(&figure.Passage{Text: f.Subtitle, Tone: figure.Aside})
	}
	switch {
	case f.Table != nil:
		w.table(f.Table)
	case f.Passage != nil:
		w.passage(f.Passage)
	case f.WAV != nil:
		w.printf(`<audio controls style="max-width:90%%" src="%s"></audio>`, dataURL("audio/wav", f.WAV))
	default:
		return w.grid(f, width)
	}
	return nil
}

func (w *writer) grid(f *figure.Figure, width float64) error {
	columns := max(f.Columns, 1)
	w.printf(`<div class="grid" style="grid-template-columns:repeat(%d,minmax(0,1fr))">`, columns)
	for _, child := range f.Children {
		w.printf("<div>")
		if err := w.figure(child, max(float64(int(width)/columns), 120)); err != nil {
			return err
		}
		w.printf("</div>")
	}
	w.printf("</div>")
	return nil
}

func (w *writer) passage(p *figure.Passage) {
	format := map[figure.Tone]string{
		figure.Plain:   "<p>%s</p>",
		figure.Heading: "<h2>%s</h2>",
		figure.Aside:   `<p class="aside">%s</p>`,
		figure.Warning: `<p class="warning">%s</p>`,
		figure.Code:    `<p class="code">%s</p>`,
		figure.Failure: `<p class="failure">%s</p>`,
	}[p.Tone]
	w.printf(format, html.EscapeString(p.Prefix()+p.Text))
}

func (w *writer) table(t *figure.Table) {
	classes := make([]string, len(t.Header))
	for j := range classes {
		if t.Numeric(j) {
			classes[j] = ` class="number"`
		}
	}
	w.printf(`<div class="scroll"><table>`)
	if t.Header != nil {
		w.printf("<thead><tr>")
		for j, cell := range t.Header {
			w.printf("<th%s>%s</th>", classes[j], html.EscapeString(cell))
		}
		w.printf("</tr></thead>")
	}
	w.printf("<tbody>")
	for i, row := range t.Rows {
		w.printf("<tr>")
		for j, cell := range row {
			cell = html.EscapeString(cell)
			if j == 0 && t.Swatches != nil {
				cell = swatch(t.Swatches[i]) + cell
			}
			switch {
			case t.Header != nil:
				w.printf("<td%s>%s</td>", classes[j], cell)
			case j == 0:
				w.printf("<th>%s</th>", cell)
			default:
				w.printf("<td>%s</td>", cell)
			}
		}
		w.printf("</tr>")
	}
	w.printf("</tbody></table></div>")
}

func swatch(c color.NRGBA) string {
	if c.A == 0 {
		return ""
	}
	return `<span style="color:` + figure.Hex(c) + `">■</span>&nbsp;`
}

func dataURL(mime string, content []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(content)
}

// altText describes a drawing to those who cannot see it.
func altText(f *figure.Figure) string {
	return html.EscapeString(figure.Shorten(strings.TrimSpace("Chart. "+f.Title), 200))
}
