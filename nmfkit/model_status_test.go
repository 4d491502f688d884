package nmfkit_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func TestTheStatusSaysWhyARunEnded(t *testing.T) {
	// Components that are all alike leave a long, flat valley.
	x := changed(productOf(uniform(1, 150, 8), uniform(2, 8, 60)), func(i, j int, v float64) float64 { return v + 0.05*float64((i*i+7*j*j+i*j)%11) })
	b := nmfkit.New(x).Rank(8).Init(nmfkit.Random).Loss(nmfkit.KL)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted, _ := b.Observe(func(nmfkit.Progress) { cancel() }).FitContext(ctx)
	for want, m := range map[nmfkit.Status]*nmfkit.Model{
		nmfkit.Converged: fitted(t, b.Rank(1)), nmfkit.Stalled: fitted(t, b),
		nmfkit.IterationLimit: fitted(t, b.MaxIter(3)), nmfkit.Interrupted: interrupted,
	} {
		var loaded nmfkit.Model
		if err := loaded.GobDecode(nmfkit.Must(m.GobEncode())); err != nil {
			t.Fatal(err)
		}
		word := strings.ToLower(strings.TrimPrefix(want.String(), "Iteration"))
		if loaded.Status() != want || m.Converged() != (want == nmfkit.Converged) || !strings.Contains(m.String(), word) {
			t.Errorf("the status is %v, want %v: %v", loaded.Status(), want, m)
		}
	}
	wantSame(t, "the status of no model", (*nmfkit.Model)(nil).Status(), nmfkit.NotFitted)
}

func TestOlderFilesHaveAStatus(t *testing.T) {
	wantSame(t, frozenModel, nmfkit.Must(nmfkit.Load(frozenModel)).Status(), nmfkit.IterationLimit)
}

func ExampleModel_Status() {
	b := nmfkit.New(lowRank(1, 30, 20, 2, 0.01)).Rank(2)
	fmt.Println(nmfkit.Must(b.Fit()).Status(), nmfkit.Must(b.MaxIter(2).Fit()).Status())
	// Output: Converged IterationLimit
}
