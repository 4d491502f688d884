package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A kernel stands in for GoNB during one notebook.
type kernel struct {
	dir     string   // The notebook's folder, where cells run.
	module  string   // A temporary module, where cells are built.
	env     []string // Later entries win.
	autoGet bool
	// buildFlags are those of %goflags.
	buildFlags []string
	memory     declarations
	displays   map[string]*output // By display id.
}

// executeBuiltin is the engine that needs only Go. It stops at the first failure.
func executeBuiltin(ctx context.Context, path string, nb *notebook) error {
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return err
	}
	module, err := os.MkdirTemp("", "nmfkit-cells-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(module) }()
	k := &kernel{
		dir: dir, module: module, autoGet: true, displays: map[string]*output{},
		env: append(os.Environ(), "GONB_DIR="+dir, "GONB_TMP_DIR="+module, "GOWORK="),
	}
	if _, err := k.goTool(ctx, "mod", "init", "cells"); err != nil {
		return err
	}
	for i, c := range nb.codeCells() {
		c.Count = []byte(strconv.Itoa(i + 1))
		err := k.execute(ctx, c, "cell"+string(c.Count))
		if err == nil {
			continue
		}
		c.Outputs = append(c.Outputs, errorOutput(err))
		if c.missingDownload() == "" {
			break
		}
		k.env = append(k.env, "NMFKIT_OFFLINE=1") // Wait for a dead network only once.
	}
	return nil
}

// execute obeys the cell's directives, then builds and runs its Go code with
// all that earlier cells declared. Errors refer to the cell's lines by name.
func (k *kernel) execute(ctx context.Context, c *cell, name string) error {
	directives, code := splitCell(string(c.Source))
	for _, d := range directives {
		if err := k.obey(ctx, c, d); err != nil {
			return fmt.Errorf("%s: %w", d, err)
		}
	}
	if strings.TrimSpace(code) == "" {
		return nil
	}
	declared, err := parseDeclarations(name, code)
	if err != nil {
		return err
	}
	program := k.memory.with(declared)
	binary, err := k.build(ctx, program)
	if err != nil {
		return err
	}
	k.memory = program.without("main")
	return k.capture(c, k.command(ctx, k.dir, binary))
}

func (k *kernel) build(ctx context.Context, program declarations) (binary string, err error) {
	imports, err := k.neededImports(ctx, program)
	if err != nil {
		return "", err
	}
	source := "package main\n" + imports + program.body()
	if err := os.WriteFile(filepath.Join(k.module, "main.go"), []byte(source), 0o666); err != nil {
		return "", err
	}
	binary = filepath.Join(k.module, "cell")
	_, err = k.goTool(ctx, append([]string{"build", "-buildvcs=false", "-o", binary}, k.buildFlags...)...)
	return binary, err
}

// goTool runs the go command in the cells' module, and returns what it prints.
func (k *kernel) goTool(ctx context.Context, args ...string) (string, error) {
	cmd := k.command(ctx, k.module, "go", args...)
	// The compiler and the linker are short-lived, and spend a fifth less with fewer
	// collections. The user's own GOGC comes later, and wins.
	cmd.Env = slices.Insert(cmd.Env, 0, "GOGC=400")
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("go %s: %s", args[0], exit.Stderr)
	}
	return string(out), err
}

func (k *kernel) command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := command(ctx, dir, name, args...)
	cmd.Env = slices.Concat(k.env, []string{"PWD=" + dir})
	return cmd
}

// command ends its process as GoNB does: an interrupt, and a kill five seconds later.
func command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 5 * time.Second
	return cmd
}
