package datasets_test

import (
	"fmt"
	"testing"
)

func TestClassesOfRMatrices(t *testing.T) {
	const general, symmetric, triangular = "[g1 g2] [a b c] [1 0 3; 0 5 6]", "[] [] [1 2 0; 2 4 5; 0 5 6]", "[] [] [1 0 0; 2 1 0; 0 5 1]"
	for _, c := range []struct {
		class, want string
		sparse      bool
	}{
		{"dgR", general, true}, {"dgT", general, true}, {"slam", general, true}, {"dge", general, false},
		{"ngC", "[g1 g2] [a b c] [1 0 1; 0 1 1]", true},
		{"dsC", symmetric, true}, {"dsT", symmetric, true}, {"dsy", symmetric, false}, {"dsp", symmetric, false},
		{"dtC", triangular, true}, {"dtr", triangular, false}, {"dtp", triangular, false},
		{"ddi", "[] [] [2 0; 0 3]", true}, {"identity", "[] [] [1 0; 0 1]", true}, {"slam.v", "[] [] [1; 5; 3; 6]", false},
	} {
		t.Run(c.class, func(t *testing.T) {
			d := must(t)(openFixture("r/classes.rds " + c.class))
			wantContent(t, d, c.want)
			if d.IsSparse() != c.sparse {
				t.Errorf("IsSparse is %v", d.IsSparse())
			}
		})
	}
	_, err := openFixture("r/classes.rds perm")
	wantError(t, err, "CsparseMatrix")
}

func TestAssaysOfRObjects(t *testing.T) {
	const counts, kinds = "[g1 g2] [a b c] [1 0 3; 0 5 6]", "{kind [T B T] []} {depth [] [0.5 1 2]}"
	for spec, want := range map[string][2]string{
		"expressionset.rds":               {counts, kinds},
		"expressionset.rds exprs":         {counts, kinds},
		"summarized.rds":                  {counts + " id[E1 E2]", kinds},
		"singlecell.rds assays.counts":    {counts + " id[E1 E2]", kinds},
		"singlecell.rds logcounts":        {"[g1 g2] [a b c] [2 0 6; 0 10 12] id[E1 E2]", kinds},
		"seurat.rds assays.RNA.counts":    {counts, kinds},
		"seurat5.rds RNA.layers.data":     {counts + " id[E1 E2]", kinds},
		"seurat5.rds RNA.layers.counts.2": {"[g1 g2] [b c] [0 3; 5 6] id[E1 E2]", "{kind [B T] []} {depth [] [1 2]}"},
	} {
		t.Run(spec, func(t *testing.T) {
			d := must(t)(openFixture("r/" + spec))
			wantContent(t, d, want[0])
			wantInSummary(t, d, "datasets.Transpose()")
			labels := d.Info().Columns.Labels
			if got := fmt.Sprint(labels[max(0, len(labels)-2):]); got != "["+want[1]+"]" {
				t.Errorf("the samples' last labels are %s", got)
			}
		})
	}
	wantContent(t, must(t)(openFixture("r/singlecell.rds PCA")), "[a b c] [g1 g2] [1 0; 0 5; 3 6]")
	_, err := openFixture("r/seurat.rds")
	wantError(t, err, "datasets.Variable", `"assays.RNA.counts" (2×3), "assays.RNA.data" (2×3)`)
	_, err = openFixture("r/singlecell.rds delayed")
	wantError(t, err, "DelayedMatrix", "as.matrix")
}

func TestRWorkspaceWithFunctionsAndEnvironments(t *testing.T) {
	wantContent(t, must(t)(openFixture("r/workspace.RData")), "[g1 g2] [a b c] [1 0 3; 0 5 6]")
	wantContent(t, must(t)(openFixture("r/workspace.RData loop.inner")), "[g1 g2] [a b c] [2 0 6; 0 10 12]")
	wantShape(t, must(t)(openFixture("r/workspace.RData .Random.seed")), 626, 1)
}

func TestInteger64(t *testing.T) {
	wantContent(t, must(t)(openFixture("r/integer64.rds")), "[] [n] [NaN; -1; 5] key[9007199254740993 9007199254740992 ]")
}
