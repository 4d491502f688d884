package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/npz"
)

//go:embed reference.py
var referenceScript string

// referenceIterations is how long scikit-learn runs to set the error to reach.
const referenceIterations = 200

// A result is one timed fit, by either side.
type result struct {
	Seconds    float64
	Iterations int
	Error      float64
	Missed     bool `json:",omitempty"` // Ours never reached their error.
	// StepSeconds is the usual time of one of our iterations.
	StepSeconds float64
}

// reference runs scikit-learn, and stores each result for later tuning runs.
type reference struct {
	python   string
	reuse    bool
	versions string

	store, scratch string
	starts         int
	written        string          // The case whose data is in scratch.
	fresh          map[string]bool // Results of this run, which every section may share.
}

func newReference() *reference { return &reference{fresh: map[string]bool{}} }

func (r *reference) open(dir string, starts int) error {
	versions, err := r.call()
	if err != nil {
		return err
	}
	r.versions, r.starts, r.store = strings.TrimSpace(string(versions)), starts, filepath.Join(dir, "scikit-learn")
	if err := os.MkdirAll(r.store, 0o777); err != nil {
		return err
	}
	r.scratch, err = os.MkdirTemp(dir, "scratch-")
	return err
}

func (r *reference) close() { _ = os.RemoveAll(r.scratch) }

// call drops the settings that would hold OpenBLAS to an older kernel or to fewer threads.
func (r *reference) call(args ...string) ([]byte, error) {
	cmd := exec.Command(r.python, append([]string{"-"}, args...)...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(referenceScript), os.Stderr
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_") || strings.HasPrefix(v, "OMP_NUM_THREADS=")
	})
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("scikit-learn under %s: %w: make bench sets up a Python for it", r.python, err)
	}
	return out, nil
}

// fromStart runs the fixed number of iterations from one of the problem's starts.
func (r *reference) fromStart(p problem, threads, start int) (result, error) {
	return r.result(p, threads, fmt.Sprint("start", start),
		"--ranks", strconv.Itoa(p.rank), "--start", strconv.Itoa(start), "--iterations", strconv.Itoa(referenceIterations))
}

// withDefaults fits once at each rank, of which the last must be the problem's.
func (r *reference) withDefaults(p problem, threads, repeat int, ranks ...int) (result, error) {
	return r.result(p, threads, fmt.Sprintf("defaults%d-from%d", repeat, ranks[0]),
		append([]string{"--ranks"}, collect(ranks, strconv.Itoa)...)...)
}

func (r *reference) result(p problem, threads int, label string, args ...string) (res result, err error) {
	path := filepath.Join(r.store, fmt.Sprintf("%s-threads%d-%s.json", p.name, threads, label))
	if r.reuse || r.fresh[path] {
		if stored, err := os.ReadFile(path); err == nil && json.Unmarshal(stored, &res) == nil {
			return res, nil
		}
	}
	res, err = r.measure(p, threads, args)
	if err != nil {
		return res, err
	}
	r.fresh[path] = true
	return res, atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(res) })
}

// input returns the path of the problem's file, which it writes unless that was the last one.
func (r *reference) input(p problem) (string, error) {
	path := filepath.Join(r.scratch, "problem.npz")
	if r.written == p.name {
		return path, nil
	}
	err := atomicfile.Write(path, func(w io.Writer) error { return p.export(w, r.starts) })
	if err == nil {
		r.written = p.name
	}
	return path, err
}

// products returns the seconds that SciPy takes for X·Hᵀ and Xᵀ·W.
func (r *reference) products(p problem) (float64, error) {
	input, err := r.input(p)
	if err != nil {
		return 0, err
	}
	out, err := r.call("--problem", input, "--products")
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
}

func (r *reference) measure(p problem, threads int, args []string) (res result, err error) {
	input, err := r.input(p)
	if err != nil {
		return res, err
	}
	factors := filepath.Join(r.scratch, "factors.npz")
	loss := "frobenius"
	if p.kl {
		loss = "kullback-leibler"
	}
	out, err := r.call(append(args, "--problem", input, "--factors", factors, "--loss", loss, "--threads", strconv.Itoa(threads))...)
	if err != nil {
		return res, err
	}
	arrays, err := npz.ReadFile(factors)
	if err != nil {
		return res, err
	}
	m, n := p.x.Dims()
	res.Error = p.judge(mat.NewDense(m, p.rank, arrays["w"].Values), mat.NewDense(p.rank, n, arrays["h"].Values))
	err = json.Unmarshal(out, &res)
	return res, err
}

// export writes the data and the starts for reference.py.
func (p problem) export(to io.Writer, starts int) error {
	out := npz.NewWriter(to)
	add := func(name string, d *mat.Dense) {
		raw := d.RawMatrix()
		out.Floats(name, raw.Data, raw.Rows, raw.Cols)
	}
	for i := range starts {
		w, h := p.start(i)
		add(fmt.Sprint("w", i), w)
		add(fmt.Sprint("h", i), h)
	}
	if dense, ok := p.x.(*mat.Dense); ok {
		add("x", dense)
		return out.Close()
	}
	m, n := p.x.Dims()
	indptr, indices, values := make([]int, m+1), []int{}, []float64{}
	p.doNonZero(func(i, j int, v float64) {
		indptr[i+1]++
		indices, values = append(indices, j), append(values, v)
	})
	for i := range m {
		indptr[i+1] += indptr[i]
	}
	out.Floats("x", values, len(values))
	out.Ints("indices", indices, len(indices))
	out.Ints("indptr", indptr, len(indptr))
	out.Ints("shape", []int{m, n}, 2)
	return out.Close()
}
