package interactive

import (
	"encoding/base64"
	"fmt"
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
	"github.com/nmfkit/nmfkit/viz/internal/picture"
)

func seriesOf(f *layout.Frame) []charts.SingleSeries {
	var all []charts.SingleSeries
	if f.Raster != nil {
		all = append(all, rasterSeries(f.Raster))
	}
	for _, s := range f.Series {
		if s.Mark == figure.Bars {
			all = append(all, barSeries(f, s))
		} else {
			all = append(all, pointSeries(f, s))
		}
		if s.Guide {
			all[len(all)-1].Id = fmt.Sprintf("guide %v %d", f.Box, len(all))
		}
	}
	if f.Shade != nil {
		all = append(all, charts.SingleSeries{Type: "line", MarkAreas: &opts.MarkAreas{
			Data:          []any{[]map[string]float64{{"xAxis": f.Shade.Min}, {"xAxis": f.Shade.Max}}},
			MarkAreaStyle: opts.MarkAreaStyle{ItemStyle: &opts.ItemStyle{Color: figure.Hex(figure.Color(0)), Opacity: opts.Float(0.12)}},
		}})
	}
	if len(f.Notes) > 0 {
		all = append(all, noteSeries(f.Notes))
	}
	return all
}

func pointSeries(f *layout.Frame, s layout.Series) charts.SingleSeries {
	out := charts.SingleSeries{
		Name: s.Name, Type: "line", Color: figure.Hex(s.Color), Symbol: "circle", SymbolSize: s.DotSize(),
		Data: points{x: numbersOn(f.XAxis, s.X), y: numbersOn(f.YAxis, s.Y)},
	}
	if s.Mark == figure.Dots {
		out.Type, out.ItemStyle = "scatter", &opts.ItemStyle{Opacity: opts.Float(1)}
		return out
	}
	out.ShowSymbol = opts.Bool(s.Mark == figure.DottedLine)
	out.LineStyle = &opts.LineStyle{Width: float32(s.LineWidth())}
	if s.Mark == figure.Band { // The area under a closed line is what it encloses.
		out.LineStyle, out.AreaStyle = &opts.LineStyle{Opacity: opts.Float(0)}, &opts.AreaStyle{Opacity: opts.Float(figure.BandOpacity)}
	}
	if s.Dashed {
		out.LineStyle.Type = "dashed"
	}
	return out
}

func barSeries(f *layout.Frame, s layout.Series) charts.SingleSeries {
	lengths := numbers{s.Y, 5}
	out := charts.SingleSeries{
		Name: s.Name, Type: "bar", Color: figure.Hex(s.Color), Data: lengths,
		BarGap: "0%", BarWidth: fmt.Sprintf("%.1f%%", 100*(s.Across.Max-s.Across.Min)),
	}
	if f.Stacked {
		out.Stack = fmt.Sprint(f.Box)
	}
	if s.Across.Max-s.Across.Min == 1 {
		out.ItemStyle = &opts.ItemStyle{BorderColor: out.Color, BorderWidth: 0.8} // It hides the seams between bars that touch.
	}
	if s.Colors != nil {
		bars := make([]opts.BarData, len(s.Y))
		for i, v := range s.Y {
			bars[i].ItemStyle = (&opts.ItemStyle{Color: figure.Hex(s.Colors[i])})
			if !math.IsNaN(v) {
				bars[i].Value = v
			}
		}
		out.Data = bars
	}
	return out
}

func noteSeries(notes []figure.Note) charts.SingleSeries {
	type point struct {
		Name  string      `json:"name"`
		Value [2]float64  `json:"value"`
		Label *opts.Label `json:"label"`
	}
	data := make([]point, len(notes))
	for i, n := range notes {
		// The alpha keeps this white from being taken for the paper's, which follows the theme.
		data[i] = point{n.Text, [2]float64{n.X, n.Y}, &opts.Label{Color: figure.Hex(figure.InkOn(n.Behind)) + "ff"}}
	}
	return charts.SingleSeries{
		Type: "scatter", Data: data, SymbolSize: 0, ItemStyle: &opts.ItemStyle{Opacity: opts.Float(1)},
		Label: &opts.Label{Show: opts.Bool(true), Formatter: "{b}", FontSize: layout.TickSize},
	}
}

// drawImage serves go-echarts's own pages. Ours take no code from the settings, and have their own.
const drawImage = `function(_,api){const v=api.value,a=api.coord([v(0),v(1)]),b=api.coord([v(2),v(3)]);` +
	`return {type:'image',x:a[0],y:a[1],scaleX:(b[0]-a[0])/v(5),scaleY:(b[1]-a[1])/v(6),style:{image:v(4),width:v(5),height:v(6)}}}`

// rasterSeries sends the cells as one image, which is a twentieth of the size of a heat map series.
func rasterSeries(r *figure.Raster) charts.SingleSeries {
	image := "data:image/png;base64," + base64.StdEncoding.EncodeToString(picture.EncodePNG(r.Image()))
	return charts.SingleSeries{
		Type: "custom", RenderItem: opts.FuncOpts(drawImage),
		Data: [][]any{{r.X.Min, r.Y.Min, r.X.Max, r.Y.Max, image, r.Cols, r.Rows}},
	}
}

// numbers are encoded with a few digits, and with null for what is not finite.
type numbers struct {
	values []float64
	digits int
}

// numbersOn keeps enough digits to place each value to a ten-thousandth of the axis.
func numbersOn(a layout.Axis, values []float64) numbers {
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	return numbers{values, 5 + int(max(0, math.Log10(size/(a.Max-a.Min))))}
}

func (n numbers) appendAt(out []byte, i int) []byte {
	switch v := n.values[i]; {
	case !figure.Finite(v):
		return append(out, "null"...)
	case v == math.Trunc(v) && math.Abs(v) < 1e9:
		return strconv.AppendInt(out, int64(v), 10)
	default:
		return strconv.AppendFloat(out, v, 'g', min(n.digits, 17), 64)
	}
}

func (n numbers) MarshalJSON() ([]byte, error) { return list(len(n.values), n.appendAt), nil }

type points struct{ x, y numbers }

func (p points) MarshalJSON() ([]byte, error) {
	return list(len(p.x.values), func(out []byte, i int) []byte {
		out = append(p.x.appendAt(append(out, '['), i), ',')
		return append(p.y.appendAt(out, i), ']')
	}), nil
}

func list(n int, item func(out []byte, i int) []byte) []byte {
	out := []byte{'['}
	for i := range n {
		if i > 0 {
			out = append(out, ',')
		}
		out = item(out, i)
	}
	return append(out, ']')
}
