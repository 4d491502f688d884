//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/download"
)

func code(source string, tags ...string) *cell {
	metadata, _ := json.Marshal(map[string][]string{"tags": append([]string{}, tags...)})
	return &cell{Type: "code", Source: text(source), Metadata: metadata}
}

// runCells runs a notebook on the builtin engine, and reads its executed copy back.
func runCells(t *testing.T, cells ...*cell) (*notebook, error) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "it's a folder")
	path := filepath.Join(dir, "test.ipynb")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if err := atomicfile.Write(path, (&notebook{Cells: cells, Major: 4}).encode); err != nil {
		t.Fatal(err)
	}
	j := job{execute: executeBuiltin, out: filepath.Join(dir, "out"), timeout: 5 * time.Minute}
	failure := j.runOne(t.Context(), path)
	nb, err := readNotebook(filepath.Join(j.out, "test.ipynb"))
	if err != nil {
		t.Fatal(err, failure)
	}
	return nb, failure
}

// transcript lists a cell's outputs, with displays in brackets.
func transcript(c *cell) string {
	var b strings.Builder
	for _, o := range c.Outputs {
		b.WriteString(string(o.Text))
		if o.Data != nil {
			fmt.Fprintf(&b, "[%s%s]", o.Data["text/plain"], o.Data["image/png"])
		}
	}
	return b.String()
}

func TestDeclarationsAreRememberedAndValuesAreNot(t *testing.T) {
	nb, err := runCells(t,
		code("import str \"strings\"\nconst (a = iota; b)\nvar n, m = 1, 2\ntype T struct{}\n"+
			"func (*T) name() string { return \"old\" }\nfunc init_x() { m++ }\n%%\nn++\nfmt.Print(n, m, b)"),
		code("%env WORD=up\nfunc (T) name() string { return os.Getenv(\"WORD\") }\n%%\nfmt.Print(n, str.ToUpper(T{}.name()))"),
		code("%rm n\n!*test -f go.mod && \\\n  basename \"$GONB_DIR\""),
		code("%%\n\nfmt.Print(n)"),
		code("%%\nfmt.Print(`never`)"),
	)
	for i, want := range []string{"2 3 1", "Set: WORD=\"up\"\n1UP", ". removed var n\nit's a folder\n", "", ""} {
		if got := transcript(nb.Cells[i]); got != want {
			t.Errorf("cell %d printed %q, want %q", i+1, got, want)
		}
	}
	if err == nil || !strings.Contains(err.Error(), "cell4:3: undefined: n") {
		t.Errorf("got %v, want the compiler's error at line 3 of cell 4", err)
	}
}

func TestBuildFlagsReachLaterCells(t *testing.T) {
	nb, err := runCells(t, code(`%goflags "-ldflags=-s -w -X main.word=linked" -race=false`), code("var word string\n%%\nfmt.Print(word)"))
	if err != nil {
		t.Fatal(err)
	}
	if got := transcript(nb.Cells[0]) + transcript(nb.Cells[1]); got != `%goflags=["-ldflags=-s -w -X main.word=linked" "-race=false"]`+"\nlinked" {
		t.Errorf("got %q", got)
	}
}

func TestDisplaysKeepTheirOrderAndUpdateInPlace(t *testing.T) {
	nb, err := runCells(t, code(`type MIME string
type Message struct { Data map[MIME]any; DisplayID string }
%%
pipe, _ := os.OpenFile(os.Getenv("GONB_PIPE"), os.O_WRONLY, 0)
enc := gob.NewEncoder(pipe)
fmt.Print("first")
enc.Encode(Message{map[MIME]any{"text/plain": "stale"}, "id"})
enc.Encode(Message{map[MIME]any{"image/png": bytes.Repeat([]byte{0}, 3<<20)}, ""})
enc.Encode(Message{map[MIME]any{"text/plain": "fresh"}, "id"})`))
	if err != nil {
		t.Fatal(err)
	}
	if got := transcript(nb.Cells[0]); got != "first[fresh]["+strings.Repeat("A", 4<<20)+"]" {
		t.Errorf("got %d bytes that start %.40q", len(got), got)
	}
}

func TestWhatTheRunnerCannotHonourFailsTheRun(t *testing.T) {
	for source, want := range map[string]string{
		"%wasm":                             "%wasm: the builtin runner knows only",
		"%%bash\nls":                        "%%bash: the builtin runner knows only",
		"!exit 3":                           "exit status 3",
		"%%\nfmt.Print(":                    "cell1:3",
		"%%\nfmt.Print(rand.Int())":         "import the one that is meant",
		"import \"x.invalid/y\"\n%%\ny.F()": "set-up cell",
		"%%\npanic(`boom`)":                 "panic: boom",
	} {
		if _, err := runCells(t, code(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}

func TestOnlyTaggedCellsThatMissADownloadAreSkipped(t *testing.T) {
	t.Setenv("NMFKIT_OFFLINE", "1")
	t.Setenv("NMFKIT_DATA", "")
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	_, offline := download.Get(t.Context(), download.File{Name: "a/b.mat"})
	failed := func(message string, tags ...string) *cell {
		c := code("%%", tags...)
		c.print("stderr", "panic: "+message+"\n\ngoroutine 1 [running]:\n")
		c.Outputs = append(c.Outputs, errorOutput(os.ErrInvalid))
		return c
	}
	skip := failed(offline.Error(), downloadTag)
	if n, err := settle(&notebook{Cells: []*cell{skip, code("%%", downloadTag)}}); n != 1 || err != nil {
		t.Errorf("got %d skipped and %v, want 1 and no failure", n, err)
	}
	if got := transcript(skip); !strings.HasPrefix(got, "Skipped") || !strings.Contains(got, "a/b.mat") {
		t.Errorf("the notice is %q", got)
	}
	for _, c := range []*cell{failed(offline.Error()), failed("index out of range", downloadTag)} {
		if n, err := settle(&notebook{Cells: []*cell{c}}); n != 0 || err == nil {
			t.Errorf("%q: got %d skipped and %v, want a failure", c.complaint(), n, err)
		}
	}
}

func TestReportPaths(t *testing.T) {
	root := t.TempDir()
	t.Chdir(root)
	const name = `it's "my" $data.csv`
	if err := os.WriteFile(name, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	data, dir, err := reportPaths(name, "", "out")
	if err != nil || data != filepath.Join(root, name) || dir != filepath.Join(root, "out", `it's "my" $data`) {
		t.Errorf("got %q, %q, %v", data, dir, err)
	}
	data, dir, err = reportPaths("", "mine", "out")
	if err != nil || data != "" || dir != filepath.Join(root, "mine") {
		t.Errorf("without data: got %q, %q, %v", data, dir, err)
	}
	if _, _, err := reportPaths("absent.csv", "", "out"); err == nil || !strings.Contains(err.Error(), "absent.csv") {
		t.Errorf("got %v, want an error that names the file", err)
	}
}
