package viz

import (
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Grid lays items out in rows of two, or three if there are just three; Columns
// changes that. The items are as for Show, but for go-echarts charts.
func Grid(items ...any) Chart {
	items = flattened(items)
	return newChart("Grid", func(*request) (*figure.Figure, error) {
		grid, err := sequenceOf(items...)
		if err != nil {
			return nil, err
		}
		grid.Columns = len(items)
		if len(items) > 3 {
			grid.Columns = 2
		}
		for _, child := range grid.Children {
			child.Width, child.Height = 0, 0
		}
		return grid, nil
	})
}

// tiled returns panels as a grid of at most maxColumns, with rows about equally full.
func tiled(title string, maxColumns int, panels []*figure.Figure) *figure.Figure {
	rows := (len(panels) + maxColumns - 1) / maxColumns
	return &figure.Figure{Title: title, Children: panels, Columns: (len(panels) + rows - 1) / rows}
}

// tiledImages returns small images as a grid.
func tiledImages(title string, tiles []*figure.Figure) *figure.Figure {
	for _, tile := range tiles {
		tile.Panel.Height = 150
	}
	if len(tiles) > 20 {
		return tiled(title, 12, tiles)
	}
	return tiled(title, 9, tiles)
}

// curveGrid returns small panels of curves, with the axes named only along the edges.
func curveGrid(title string, panels []*figure.Figure) *figure.Figure {
	columns, height := 3, 120.0
	if len(panels) > 12 {
		columns, height = 4+len(panels)/50, 60
	}
	for _, f := range panels {
		f.Panel.Height = height
	}
	grid := tiled(title, columns, panels)
	grid.SharedAxes = true
	return grid
}

// tracks returns low, wide panels one above another, or a grid if there are many.
func tracks(title string, panels []*figure.Figure) *figure.Figure {
	if len(panels) > 8 {
		return curveGrid(title, panels)
	}
	for _, f := range panels {
		f.Panel.Height = max(44, 160/float64(len(panels)))
	}
	return &figure.Figure{Title: title, Children: panels, Columns: 1, SharedAxes: true}
}

// panelEach returns a panel for each measure, under one legend.
func panelEach(chosen []Measure, panel func(Measure) *figure.Panel) *figure.Figure {
	panels := make([]*figure.Figure, len(chosen))
	for i, m := range chosen {
		panels[i] = &figure.Figure{Panel: panel(m)}
	}
	if len(panels) == 1 {
		return panels[0]
	}
	f := tiled("", 3, panels)
	f.SharedLegend = len(panels[0].Panel.Series) > 1
	return f
}
