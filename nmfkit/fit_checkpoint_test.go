package nmfkit_test

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func longFit(loss nmfkit.Loss) nmfkit.Builder {
	return nmfkit.New(uniform(1, 40, 90)).Rank(6).Loss(loss).Restarts(2).MaxIter(40)
}

// waitToBeKilled is the child process: it stops in the middle of its second run.
func waitToBeKilled(t *testing.T, dir string, loss nmfkit.Loss) {
	t.Helper()
	steps := 0
	fitted(t, longFit(loss).Checkpoint(dir, 0).Observe(func(nmfkit.Progress) {
		steps++
		if steps == 65 {
			fmt.Println("ready")
			time.Sleep(time.Minute)
		}
	}))
}

func TestAKilledFitResumes(t *testing.T) {
	for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
		t.Run(loss.String(), func(t *testing.T) {
			if dir := os.Getenv("NMFKIT_TEST_CHECKPOINT"); dir != "" {
				waitToBeKilled(t, dir, loss)
			}
			dir := t.TempDir()
			child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^"+t.Name()+"$")
			child.Env = append(os.Environ(), "NMFKIT_TEST_CHECKPOINT="+dir)
			out := nmfkit.Must(child.StdoutPipe())
			if err := child.Start(); err != nil {
				t.Fatal(err)
			}
			if line, _ := bufio.NewReader(out).ReadString('\n'); line != "ready\n" || child.Process.Kill() != nil || child.Wait() == nil {
				t.Fatalf("the child said %q, and was not killed", line)
			}

			b := longFit(loss).Checkpoint(dir, time.Hour)
			wantError(t, failureOf(b.Seed(1)), "other data or settings")
			wantError(t, failureOf(b.On(uniform(2, 40, 90))), "other data or settings")
			steps := 0
			got, want := fitted(t, b.Observe(func(nmfkit.Progress) { steps++ })), fitted(t, longFit(loss))
			if !mat.Equal(got.W(), want.W()) || !mat.Equal(got.H(), want.H()) || got.Iterations() != want.Iterations() || steps > 20 {
				t.Errorf("after %d more steps: %v, want %v", steps, got, want)
			}
			if left := nmfkit.Must(os.ReadDir(dir)); len(left) > 0 {
				t.Errorf("%v is left", left)
			}
		})
	}
}

func TestADamagedCheckpointIsRefused(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(dir+"/run0.npz", []byte("PK"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := longFit(nmfkit.Frobenius).Checkpoint(dir, 0).FitContext(context.Background())
	wantError(t, err, "damaged", "delete it")
}

func TestEveryMethodResumesOrRefuses(t *testing.T) {
	x := uniform(1, 40, 20)
	base := nmfkit.New(x).Rank(4).MaxIter(30).Tol(0)
	multiplicative := base.Method(nmfkit.Multiplicative{})
	general := nmfkit.GeneralForm{W: nmfkit.FactorPenalty{L1: times(0.01, uniform(2, 40, 4))}}
	for _, b := range []nmfkit.Builder{
		base.L1(0.1, 0.1), base.On(withCells(1, x, 0.1, math.NaN())), multiplicative, multiplicative.Loss(nmfkit.KL),
		base.Method(nmfkit.Additive{}), base.Method(nmfkit.Additive{General: general}).L2(0.1, 0.1),
	} {
		want, dir := fitted(t, b), t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		_, err := b.Checkpoint(dir, 0).Observe(func(p nmfkit.Progress) {
			if p.Done == 12 {
				cancel()
			}
		}).FitContext(ctx)
		wantError(t, err, "canceled")
		first := math.MaxInt
		got := fitted(t, b.Checkpoint(dir, time.Hour).Observe(func(p nmfkit.Progress) { first = min(first, p.Done) }))
		if first != 13 || !mat.Equal(got.W(), want.W()) || !mat.Equal(got.H(), want.H()) {
			t.Errorf("from iteration %d: %v, want %v", first, got, want)
		}
		cancel()
	}
	for _, m := range []nmfkit.Method{nmfkit.ProjectedNewton{}, nmfkit.GroupSparse{}, nmfkit.ARD{}, nmfkit.SumOfNorms{}, nmfkit.Orthogonal{}} {
		wantError(t, failureOf(base.Method(m).Checkpoint(t.TempDir(), 0)), "does not take Checkpoint")
	}
}

func ExampleBuilder_Checkpoint() {
	dir := nmfkit.Must(os.MkdirTemp("", "checkpoint"))
	defer func() { _ = os.RemoveAll(dir) }()
	b := nmfkit.New(uniform(1, 40, 20)).Rank(4).Tol(0).MaxIter(30).Checkpoint(dir, 0)

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	stopped, _ := b.Observe(func(p nmfkit.Progress) {
		if p.Done == 12 {
			stop()
		}
	}).FitContext(ctx)
	resumed := nmfkit.Must(b.Fit()) // The same call goes on from there.
	fmt.Println(stopped.Iterations(), resumed.Iterations())
	// Output: 12 30
}
