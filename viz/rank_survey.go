package viz

import (
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

var errNilReport = errkind.Errorf(errkind.ErrData, "the rank report is nil: get one from EstimateRank, or from a model fitted with no rank; %s", otherCellHint)

// Survey draws the verdict on the rank above each diagnostic's curve and vote. As
// a table it says how to read each curve. Showing the report itself adds its warnings.
//
// Options: AsTable.
func Survey(report *nmfkit.RankReport) Chart {
	return newChart("Survey", func(r *request) (*figure.Figure, error) {
		if report == nil {
			return nil, errNilReport
		}
		if r.has("AsTable") {
			return voteTable(report), nil
		}
		f := &figure.Figure{}
		var panels []*figure.Figure
		for _, d := range report.Diagnostics {
			if n := len(d.Ranks); len(d.Values) != n || d.Spread != nil && len(d.Spread) != n || d.Baseline != nil && len(d.Baseline) != n {
				return nil, fmt.Errorf("the diagnostic %q does not have a value for each of its ranks", d.Name)
			}
			panels = append(panels, diagnostic(d, report))
		}
		if panels != nil {
			f = tiled("", 3, panels)
		}
		f.Title, f.Subtitle, f.SharedLegend = "Rank "+verdict(report), words.Sentence(report.Reason), true
		if report.Low < report.High {
			f.Subtitle += " The plausible range is shaded."
		}
		if report.Sampled {
			f.Subtitle += fmt.Sprintf(" From a seeded sample of %d rows and %d columns.", report.Rows, report.Columns)
		}
		return f, nil
	})
}

func voteTable(report *nmfkit.RankReport) *figure.Figure {
	table := &figure.Table{Header: []string{"diagnostic", "vote", "how to read it"}}
	for _, d := range report.Diagnostics {
		vote := "–"
		if d.Vote > 0 {
			vote = fmt.Sprint(d.Vote)
		}
		table.Rows = append(table.Rows, []string{d.Name, vote, d.About})
	}
	return &figure.Figure{Title: "Votes for the rank", Table: table}
}

func diagnostic(d nmfkit.Diagnostic, report *nmfkit.RankReport) *figure.Figure {
	ranks := make([]float64, len(d.Ranks))
	var undefined []int
	for i, rank := range d.Ranks {
		ranks[i] = float64(rank)
		if math.IsNaN(d.Values[i]) {
			undefined = append(undefined, rank)
		}
	}
	curve := figure.Series{Mark: lineMark(len(ranks)), X: ranks, Y: d.Values, Color: figure.Color(0), Weight: 0.8}
	panel := &figure.Panel{
		X: figure.Axis{Name: "rank", Integer: true}, Y: figure.Axis{Name: d.Measure, Log: d.Log}, Height: 130,
		Series: []figure.Series{curve}, Rules: []figure.Rule{{Name: "answer", At: float64(report.Rank), Vertical: true}},
	}
	if report.Low < report.High {
		panel.Shade = &figure.Range{Min: float64(report.Low), Max: float64(report.High)}
	}
	if d.Spread != nil {
		panel.Series = append(panel.Series, errorBars(curve, d.Spread))
	}
	if d.Baseline != nil {
		panel.Series = append(panel.Series, figure.Series{Name: "baseline", X: ranks, Y: d.Baseline, Color: figure.Color(1), Weight: 0.8, Aside: true})
	}
	f := &figure.Figure{Title: d.Name + ": no vote", Panel: panel}
	if d.Vote > 0 {
		f.Title = fmt.Sprintf("%s: %d", d.Name, d.Vote)
	}
	at := slices.Index(d.Ranks, d.Vote)
	if at >= 0 && d.Vote > 0 {
		vote := figure.Series{Name: "vote", Mark: figure.Dots, X: ranks[at : at+1], Y: d.Values[at : at+1], Color: figure.Color(3), Weight: 1.6, Aside: true}
		panel.Series = append(panel.Series, vote)
	}
	if len(undefined) == len(ranks) {
		f.Title = d.Name + ": undefined"
	} else if undefined != nil {
		panel.X.Name = fmt.Sprintf("rank (undefined at %s)", figure.Shorten(words.Spans(undefined), 12))
	}
	return f
}

// verdict returns "4: probable, from 3 to 5".
func verdict(report *nmfkit.RankReport) string {
	text := fmt.Sprintf("%d: %v", report.Rank, report.Verdict)
	if report.Low < report.High {
		text += fmt.Sprintf(", from %d to %d", report.Low, report.High)
	}
	return text
}
