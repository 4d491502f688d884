//go:build mpi

package mpi_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/nmfkit/mpi"
)

// example is the built example program.
var example string

// Under mpirun, this test binary is itself a program: see member.
func TestMain(m *testing.M) {
	if len(os.Args) == 4 && os.Args[1] == "member" {
		mpi.Main(func(c nmfkit.Cluster) error { return member(c, os.Args[2], os.Args[3]) })
		return
	}
	dir := nmfkit.Must(os.MkdirTemp("", "nmfkit-mpi"))
	defer func() { _ = os.RemoveAll(dir) }()
	example = filepath.Join(dir, "factor")
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-tags", "mpi", "-o", example, "./example").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	m.Run()
}

// mpirun runs a program over shared memory and loopback only, on however few cores there are.
func mpirun(t *testing.T, processes int, program ...string) (output string, err error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "mpirun", append([]string{"--oversubscribe", "--bind-to", "none", "-n", strconv.Itoa(processes)}, program...)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // It then ends its processes.
	cmd.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_mpi_yield_when_idle=1",
		"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_btl_vader_single_copy_mechanism=none",
		"OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_plm=isolated")
	out, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		t.Fatalf("the processes hang:\n%s", out)
	}
	return string(out), err
}

// counts returns data with four parts, in which about half of the cells are zero.
func counts(rows, cols int) *mat.Dense {
	r := rand.New(rand.NewPCG(1, 2))
	w, h, x := mat.NewDense(rows, 4, nil), mat.NewDense(4, cols, nil), new(mat.Dense)
	for _, m := range []*mat.Dense{w, h} {
		m.Apply(func(_, _ int, _ float64) float64 { return max(0, r.NormFloat64()) }, m)
	}
	x.Mul(w, h)
	x.Apply(func(_, _ int, v float64) float64 { return math.Floor(4*v + r.Float64()) }, x)
	return x
}

func saved(t *testing.T, x *mat.Dense) string {
	t.Helper()
	rows, cols := x.Dims()
	file, path := bytes.NewBuffer(npz.Header{Descr: "<f8", Shape: []int{rows, cols}}.Encode()), filepath.Join(t.TempDir(), "x.npy")
	_ = binary.Write(file, binary.LittleEndian, x.RawMatrix().Data)
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantModel(t *testing.T, path string, want *nmfkit.Model, tol float64) {
	t.Helper()
	got := nmfkit.Must(nmfkit.Load(path))
	for name, pair := range map[string][2]*mat.Dense{"W": {got.W(), want.W()}, "H": {got.H(), want.H()}} {
		pair[0].Sub(pair[0], pair[1])
		gap := mat.Norm(pair[0], 2) / mat.Norm(pair[1], 2)
		t.Logf("%s differs by %.2g", name, gap)
		if !(gap <= tol) {
			t.Errorf("%s differs by more than %g", name, tol)
		}
	}
}

func TestTheExampleAgreesWithOneProcess(t *testing.T) {
	for _, c := range []struct {
		processes, rows, cols int
		loss                  nmfkit.Loss
	}{
		{1, 1003, 40, nmfkit.Frobenius}, {2, 1003, 40, nmfkit.Frobenius}, {4, 1003, 40, nmfkit.Frobenius},
		{2, 1003, 40, nmfkit.KL}, {4, 31, 1500, nmfkit.Frobenius},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			x, path := counts(c.rows, c.cols), filepath.Join(t.TempDir(), "model.npz")
			if out, err := mpirun(t, c.processes, example, "-rank", "4", fmt.Sprint("-kl=", c.loss == nmfkit.KL), "-out", path, saved(t, x)); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			wantModel(t, path, nmfkit.Must(nmfkit.New(x).Rank(4).Loss(c.loss).Fit()), 1e-9)
		})
	}
}

func TestBadDataEndsEveryProcess(t *testing.T) {
	x := counts(100, 10)
	x.Set(77, 3, math.Inf(1))
	if out, err := mpirun(t, 4, example, "-rank", "2", saved(t, x)); err == nil || !strings.Contains(out, "row 77, column 3 is +Inf") {
		t.Errorf("%v\n%s", err, out)
	}
}

// The others are already waiting for the process that has no row, and never starts its fit.
func TestAnErrorOutsideTheFitEndsEveryProcess(t *testing.T) {
	if out, err := mpirun(t, 4, example, "-rank", "2", saved(t, counts(3, 10))); err == nil || !strings.Contains(out, "at least one row") {
		t.Errorf("%v\n%s", err, out)
	}
}

// sparseFit is a KL fit of some rows of a sparse matrix.
func sparseFit(lo, hi int) nmfkit.Builder {
	x, indptr, indices, values := counts(300, 40), []int{0}, []int{}, []float64{}
	for i := lo; i < hi; i++ {
		for j, v := range x.RawRowView(i) {
			if v != 0 {
				indices, values = append(indices, j), append(values, v)
			}
		}
		indptr = append(indptr, len(values))
	}
	return nmfkit.New(nmfkit.Must(nmfkit.NewSparse(hi-lo, 40, indptr, indices, values))).Rank(4).Loss(nmfkit.KL).MaxIter(16).Tol(0)
}

// member is one of four processes with very uneven shares. In the role "killed", one dies on the way.
func member(c nmfkit.Cluster, role, dir string) error {
	index, _ := c.Process()
	cuts := []int{0, 1, 200, 210, 300}
	b := sparseFit(cuts[index], cuts[index+1]).Across(c).Checkpoint(dir, 0)
	model, err := b.Observe(func(p nmfkit.Progress) {
		fmt.Printf("iteration %d.\n", p.Done)
		if role == "killed" && index == 2 && p.Done == 10 {
			_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		}
	}).Fit()
	if err == nil {
		model, err = model.Gather(nmfkit.Info{})
	}
	if err != nil || index != 0 {
		return err
	}
	return model.Save(filepath.Join(dir, role+".npz"))
}

func TestARerunResumesAfterAProcessIsKilled(t *testing.T) {
	self, dir := nmfkit.Must(os.Executable()), t.TempDir()
	if out, err := mpirun(t, 4, self, "member", "unbroken", dir); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	wantModel(t, filepath.Join(dir, "unbroken.npz"), nmfkit.Must(sparseFit(0, 300).Fit()), 1e-9)

	if out, err := mpirun(t, 4, self, "member", "killed", dir); err == nil {
		t.Fatalf("the run went on without a process:\n%s", out)
	}
	if out, err := mpirun(t, 4, self, "member", "rerun", dir); err != nil || strings.Contains(out, "iteration 9.") || !strings.Contains(out, "iteration 10.") {
		t.Fatalf("the rerun did not resume at iteration 10: %v\n%s", err, out)
	}
	wantModel(t, filepath.Join(dir, "rerun.npz"), nmfkit.Must(nmfkit.Load(filepath.Join(dir, "unbroken.npz"))), 0)
}
