package viz

import (
	"cmp"
	"fmt"
	"os"

	"github.com/go-echarts/go-echarts/v2/charts"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/gonb"
	"github.com/nmfkit/nmfkit/viz/internal/page"
)

// Show displays each item inline in a GoNB notebook, and prints its text form
// anywhere else. An item is one of:
//
//	Chart, []Chart         itself, or each in turn
//	*nmfkit.Data           its Overview; a model's Components and Amounts as tables
//	*nmfkit.Model          its Summary, the evidence for its rank, its Components and any Abundances
//	*nmfkit.RankReport     its Survey and its warnings
//	*nmfkit.LibraryMatch   its Matches
//	[][]nmfkit.Feature     a table
//	*nmfkit.Path           its PenaltyPath
//	*nmfkit.Comparison     its Scores, drawn and as a table
//	mat.Matrix, []float64  a table, cut short if it is large
//	string, error          text, never read as HTML or Markdown
//	*plot.Plot             a picture
//	*charts.Line           a go-echarts chart, without a picture; not for Save or Grid
//
// An item that cannot be drawn is replaced by the reason. A nil error shows nothing, so
// Show(b.Fit()) shows the model or else the error.
func Show(items ...any) {
	kernel := gonb.Kernel()
	for _, item := range flattened(withoutUnusedResults(items)) {
		if native, ok := item.(*charts.Line); ok && native != nil {
			fragment, err := page.Foreign(native)
			send(kernel, page.ForeignNotice, fragment, nil, err)
			continue
		}
		f, err := figureOf(item)
		if err != nil {
			f = figure.Say(figure.Failure, prefixed(err).Error())
		}
		for _, part := range outputs(f) {
			if kernel == nil {
				fmt.Println(part)
				continue
			}
			fragment, png, err := page.Output(part)
			send(kernel, part.String(), fragment, png, err)
		}
	}
}

// outputs splits a sequence so that each drawing is an output, with its own picture.
func outputs(f *figure.Figure) []*figure.Figure {
	if !f.IsSequence() || len(f.Panels()) == 0 {
		return []*figure.Figure{f}
	}
	var parts []*figure.Figure
	for _, child := range f.Children {
		child.Width, child.Height = cmp.Or(child.Width, f.Width), cmp.Or(child.Height, f.Height)
		parts = append(parts, outputs(child)...)
	}
	return parts
}

// send displays one output. If that cannot be done, it prints the text, so that nothing is lost.
func send(kernel *gonb.Pipe, text, fragment string, png []byte, err error) {
	if err == nil && kernel != nil {
		data := map[gonb.MIME]any{"text/plain": text, "text/html": fragment}
		if png != nil {
			data["image/png"] = png
		}
		if err = kernel.Send(gonb.Output{Data: data}); err == nil {
			return
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	fmt.Println(text)
}
