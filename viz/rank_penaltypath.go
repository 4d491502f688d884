package viz

import (
	"errors"
	"fmt"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// PenaltyPath draws how the rank falls and the error grows as a rank-finding
// method raises its penalty, and the error of the best model at each rank.
func PenaltyPath(m *nmfkit.Model) Chart {
	return modelChart("PenaltyPath", m, func(p *parts, _ *request) (*figure.Figure, error) {
		if m.Path() == nil {
			return nil, errors.New("the model has no penalty path: fit with SumOfNorms{} or GroupSparse{}, and leave the penalty unset")
		}
		return pathFigure(words.Title("Penalty path", p.info.Name), m.Path(), m.Rank()), nil
	})
}

// pathFigure marks the answer's rank, unless that is 0.
func pathFigure(title string, path *nmfkit.Path, answer int) *figure.Figure {
	var penalties, ranks, errs, candidates, candidateErrs []float64
	for _, point := range path.Points {
		penalties, ranks, errs = append(penalties, point.Penalty), append(ranks, float64(point.Rank)), append(errs, point.RelativeError)
	}
	for _, c := range path.Ranks {
		candidates, candidateErrs = append(candidates, float64(c.Rank)), append(candidateErrs, c.RelativeError)
	}
	f := &figure.Figure{Title: title, SharedLegend: true}
	choice := "chosen"
	if answer > 0 {
		choice = fmt.Sprint("chosen: rank ", answer)
	}
	add := func(title string, x, y figure.Axis, xs, ys []float64, chosen float64) {
		panel := &figure.Panel{X: x, Y: y, Height: 170}
		panel.Series = []figure.Series{{Mark: figure.DottedLine, X: xs, Y: ys, Color: figure.Color(0), Weight: 0.8}}
		if chosen > 0 {
			panel.Rules = []figure.Rule{{Name: choice, At: chosen, Vertical: true, Color: figure.Color(3)}}
		}
		f.Children, f.Columns = append(f.Children, &figure.Figure{Title: title, Panel: panel}), f.Columns+1
	}
	penalty, relativeError := figure.Axis{Name: "penalty (" + path.Parameter + ")", Log: true}, figure.Axis{Name: "relative error", Log: true}
	add("components left", penalty, measures[Rank].axis, penalties, ranks, path.Chosen)
	add("error under the penalty", penalty, relativeError, penalties, errs, path.Chosen)
	if candidates != nil {
		add("best model of each rank", figure.Axis{Name: "rank", Integer: true}, relativeError, candidates, candidateErrs, float64(answer))
	}
	return f
}
