package viz_test

import (
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func TestSplitsLabelsEachComponent(t *testing.T) {
	_, svg := saved(t, "splits.svg", viz.Splits(report()))
	for _, label := range []string{"0: 100% (0.90)", "1: 0% (0.00)", "2 (chosen)", "not found again"} {
		wantIn(t, svg, label)
	}
}

func TestSplitsLeadOnlyAnOpenVerdict(t *testing.T) {
	for verdict, leads := range map[nmfkit.Verdict]bool{nmfkit.RangeOnly: true, nmfkit.NoClearRank: true, nmfkit.Clear: false} {
		r := report()
		r.Verdict = verdict
		if first := shown(t, r)[0].form("text/plain"); strings.Contains(first, "How the components split") != leads {
			t.Errorf("%v: the first output is %.80q", verdict, first)
		}
	}
}

func TestSplitsRefusesAnIncompleteReport(t *testing.T) {
	broken := report()
	broken.Candidates[1].Links = nil
	for part, r := range map[string]*nmfkit.RankReport{"is nil": nil, "no candidates": {}, "links for each": broken} {
		if err := viz.Splits(r).Err(); err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want %q, got %v", part, err)
		}
	}
}
