//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheCommandLineFillsInTheStarter(t *testing.T) {
	for _, c := range []struct{ read, prepare, fit, want string }{
		{want: `datasets.Open("a \"b\"\n--- code\n.csv"))` + "\n\treturn x\n"},
		{read: `Transpose(), datasets.Missing("<LOD", "Not Seen")`, want: `, datasets.Transpose(), datasets.Missing("<LOD", "Not Seen")))`},
		{prepare: `DropColumns(Named("ID")).Log1p()`, want: `return x.DropColumns(nmfkit.Named("ID")).Log1p()`},
		{fit: "Loss(KL).Init(nmfkit.SPA)", want: "(b.Loss(nmfkit.KL).Init(nmfkit.SPA).Fit())"},
		{fit: " .Method(GroupSparse{Threshold: 0.1})", want: "(b.Method(nmfkit.GroupSparse{Threshold: 0.1}).Fit())"},
		{read: "Missing(<LOD)", want: "READ is not a list of options"},
		{prepare: "Log1p(", want: "PREPARE is not a chain of steps"},
		{fit: "Rank(3), Loss(KL)", want: "FIT is not a chain of settings"},
	} {
		var got strings.Builder
		s, err := starter{File: "a \"b\"\n--- code\n.csv"}.withSettings(c.read, c.prepare, c.fit)
		nb, _ := s.notebook()
		for _, cell := range nb.codeCells() {
			got.WriteString(string(cell.Source))
		}
		if err != nil {
			got.WriteString(err.Error())
		}
		if !strings.Contains(got.String(), c.want) {
			t.Errorf("%+v gave\n%s", c, &got)
		}
	}
}

func TestTheStarterNamesAnyCheckoutSafely(t *testing.T) {
	const checkout = `/it's $HOME/"here" \`
	nb, err := starter{Checkout: checkout}.notebook()
	if err != nil {
		t.Fatal(err)
	}
	directives, _ := splitCell(string(nb.codeCells()[0].Source))
	_, argument, _ := strings.Cut(directives[2], "go work init . ")
	if got, err := exec.CommandContext(t.Context(), "bash", "-c", "printf %s "+argument).Output(); err != nil || string(got) != checkout {
		t.Errorf("the shell reads %q, %v", got, err)
	}
}

func TestAFolderGetsTheStarterOnce(t *testing.T) {
	dir := t.TempDir()
	if got, err := prepareFolder(t.Context(), dir); err != nil || got != dir {
		t.Fatal(got, err)
	}
	path := filepath.Join(dir, starterName)
	if _, err := readNotebook(path); err != nil {
		t.Error(err)
	}
	if err := os.WriteFile(path, []byte("edited"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := prepareFolder(t.Context(), dir); err != nil {
		t.Error(err)
	}
	if kept, _ := os.ReadFile(path); string(kept) != "edited" {
		t.Error("the user's notebook was overwritten")
	}
	if _, err := prepareFolder(t.Context(), filepath.Join(dir, "absent")); err == nil {
		t.Error("a folder that does not exist was accepted")
	}
}
