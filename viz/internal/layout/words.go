package layout

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/typeface"
)

const (
	lineHeight    = 17
	rowHeight     = 21
	swatchWidth   = 12
	maxLegendRows = 3
	maxKeyText    = 220
)

func (a *arranger) placeTitles(f *figure.Figure, at spot) float64 {
	title := Label{X: at.x, Size: 14, Bold: true, Color: figure.Ink}
	if at.depth > 0 {
		title.Size = TextSize
	}
	if at.width < 110 {
		title.Size, title.Bold = TickSize, false
	}
	if f.Title != "" {
		title.Y = at.y + title.Size/2 + 1
		a.placeLine(title, f.Swatch, f.Title, at.width)
		at.y += title.Size + 6
	}
	if f.Subtitle != "" {
		at.y = a.placeWrapped(Label{Size: TextSize, Color: figure.Muted}, f.Subtitle, at) + 2
	}
	if f.Title != "" && at.depth == 0 {
		at.y += 4
	}
	return at.y
}

// placeLine writes text in the style of l, after a swatch if that is not transparent.
func (a *arranger) placeLine(l Label, swatch color.NRGBA, text string, width float64) {
	if swatch.A > 0 {
		a.sheet.Labels = append(a.sheet.Labels, Label{X: l.X, Y: l.Y, Text: "■", Size: 14, Color: swatch})
		l.X, width = l.X+swatchWidth, width-swatchWidth
	}
	l.Text = typeface.Fit(figure.OneLine(text), l.Font(), width)
	a.sheet.Labels = append(a.sheet.Labels, l)
}

// placeWrapped writes text over as many lines as it needs, and returns their bottom.
func (a *arranger) placeWrapped(l Label, text string, at spot) float64 {
	for paragraph := range strings.SplitSeq(text, "\n") {
		for _, line := range wrapped(paragraph, l.Font(), at.width, math.MaxInt) {
			l.X, l.Y, l.Text = at.x, at.y+l.Size/2+1, line
			a.sheet.Labels = append(a.sheet.Labels, l)
			at.y += l.Size + 5
		}
	}
	return at.y
}

// wrapped breaks text between words into lines of a width. Past a limit, the last line is cut short.
func wrapped(text string, f font.Font, width float64, limit int) (lines []string) {
	for words := strings.Fields(figure.OneLine(text)); len(words) > 0; {
		n := 1
		for n < len(words) && typeface.Width(strings.Join(words[:n+1], " "), f) <= width {
			n++
		}
		if len(lines)+1 >= limit {
			n = len(words)
		}
		lines, words = append(lines, typeface.Fit(strings.Join(words[:n], " "), f, width)), words[n:]
	}
	return lines
}

func (a *arranger) placePassage(p *figure.Passage, at spot) float64 {
	style := Label{Size: TextSize + 1, Color: figure.Ink}
	switch p.Tone {
	case figure.Heading:
		style.Size, style.Bold = 18, true
	case figure.Aside:
		style.Size, style.Color = TextSize, figure.Muted
	case figure.Warning, figure.Failure:
		style.Color = figure.Color(3)
	}
	return a.placeWrapped(style, p.Prefix()+p.Text, at)
}

func (a *arranger) placeTable(t *figure.Table, at spot) float64 {
	rows, headers := t.Rows, 0
	if t.Header != nil {
		rows, headers = append([][]string{t.Header}, rows...), 1
	}
	if len(rows) == 0 {
		return at.y
	}
	widths, total := columnWidths(rows, at.width)
	for i, row := range rows {
		x, bottom := at.x, at.y+rowHeight
		for j, cell := range row {
			l := Label{X: x, Y: at.y + rowHeight/2, Size: TextSize, Bold: i < headers, Color: figure.Ink}
			if t.Numeric(j) {
				l.X += max(0, widths[j]-gap-typeface.Width(cell, l.Font()))
			}
			var swatch color.NRGBA
			if j == 0 && i >= headers && t.Swatches != nil {
				swatch = t.Swatches[i-headers]
			}
			if room := x + widths[j] - l.X - gap/2; j > 0 && typeface.Width(cell, l.Font()) > room {
				bottom = max(bottom, a.placeWrapped(l, cell, spot{x: x, y: at.y + 3, width: room})+1)
			} else {
				a.placeLine(l, swatch, cell, room)
			}
			x += widths[j]
		}
		at.y = bottom
		a.sheet.Lines = append(a.sheet.Lines, Box{at.x, at.y, total - gap, 1})
	}
	return at.y + 1
}

// columnWidths narrows the widest columns until the table fits.
func columnWidths(rows [][]string, room float64) (widths []float64, total float64) {
	widths = make([]float64, len(rows[0]))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], typeface.Width(cell, typeface.Font(TextSize, true))+swatchWidth+gap)
		}
	}
	for limit := room; ; limit *= 0.97 {
		total = 0
		for j := range widths {
			widths[j] = min(widths[j], limit)
			total += widths[j]
		}
		if total <= room+gap {
			return widths, total
		}
	}
}

// placeLegend names the series and classes within f, unless a lone series needs no name.
func (a *arranger) placeLegend(f *figure.Figure, at spot) float64 {
	entries := legendEntries(f)
	if len(entries) == 0 || len(entries) == 1 && f.Panel != nil && hasOneSeries(f.Panel) && !entries[0].Guide {
		return at.y
	}
	x, row := 0.0, 0.0
	for i, s := range entries {
		text := typeface.Fit(figure.OneLine(s.Name), textFont, min(maxKeyText, at.width-KeyWidth-5))
		width := KeyWidth + 5 + typeface.Width(text, textFont)
		if row == maxLegendRows-1 && x+width+70 > at.width && i < len(entries)-1 {
			more := Label{X: at.x + x, Y: at.y + (row+0.5)*lineHeight, Size: TextSize, Color: figure.Muted}
			a.placeLine(more, color.NRGBA{}, fmt.Sprintf("+ %d more", len(entries)-i), 70)
			break
		}
		if x > 0 && x+width > at.width {
			x, row = 0, row+1
		}
		a.sheet.Keys = append(a.sheet.Keys, Key{X: at.x + x, Y: at.y + (row+0.5)*lineHeight, Text: text, Series: s})
		x += width + gap
	}
	return at.y + (row+1)*lineHeight + 5
}

// hasOneSeries does not count a band apart from its curve.
func hasOneSeries(p *figure.Panel) bool {
	return len(p.Series) == 1 || len(p.Series) == 2 && p.Series[0].Mark == figure.Band
}

func legendEntries(f *figure.Figure) []figure.Series {
	var entries []figure.Series
	seen := map[string]bool{"": true}
	add := func(s figure.Series) {
		if !seen[s.Name] {
			seen[s.Name], entries = true, append(entries, s)
		}
	}
	for _, main := range f.Panels() {
		for _, p := range slices.Concat([]*figure.Panel{main}, main.Above) {
			if p.NoLegend {
				continue
			}
			for _, s := range p.Series {
				add(s)
			}
			for _, rule := range p.Rules {
				add(ruleSeries(rule))
			}
			if p.Raster != nil {
				for _, class := range p.Raster.Classes {
					add(figure.Series{Name: class.Name, Color: class.Color, Mark: figure.Bars})
				}
			}
		}
	}
	return entries
}
