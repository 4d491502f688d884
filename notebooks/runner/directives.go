package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// splitCell separates a cell's % and ! lines from its Go code, in which "%%"
// has become the start of main. The code keeps the cell's line numbers.
func splitCell(source string) (directives []string, code string) {
	lines := strings.Split(source, "\n")
	continued, closing := false, ""
	for i, line := range lines {
		line = strings.TrimPrefix(line, "//gonb:")
		switch word := strings.TrimRight(line, " \t"); {
		case continued:
			last := &directives[len(directives)-1]
			*last = strings.TrimSuffix(*last, `\`) + " " + line
		case word == "%%" || word == "%main":
			lines[i], closing = "func main() { flag.Parse()", "\n}"
			continue
		case len(word) > 1 && (line[0] == '%' || line[0] == '!'):
			directives = append(directives, line)
		default:
			continue
		}
		lines[i], continued = "", strings.HasSuffix(line, `\`)
	}
	return directives, strings.Join(lines, "\n") + closing
}

// obey carries out a directive, and refuses any that it does not know: to pass
// over one would be to run another notebook than GoNB does.
func (k *kernel) obey(ctx context.Context, c *cell, directive string) error {
	if script, ok := strings.CutPrefix(directive, "!"); ok {
		dir := k.dir
		script, ok = strings.CutPrefix(strings.TrimSpace(script), "*")
		if ok {
			dir = k.module
		}
		return k.capture(c, k.command(ctx, dir, "bash", "-c", script))
	}
	switch words := strings.Fields(directive); words[0] {
	case "%noautoget":
		k.autoGet = false
		return nil
	case "%goflags":
		return k.setBuildFlags(c, directive)
	case "%env":
		return k.setEnv(c, words[1:])
	case "%rm", "%remove":
		return k.forget(c, words[1:])
	}
	return errors.New("the builtin runner knows only %% and %main without arguments, %noautoget, %goflags, %env, %rm, ! and !*: run this notebook under GoNB")
}

// quotedOrPlainWord matches an argument of a directive.
var quotedOrPlainWord = regexp.MustCompile(`(?:"[^"]*"|[^\s"])+`)

func (k *kernel) setBuildFlags(c *cell, directive string) error {
	if strings.Contains(directive, `\`) {
		return errors.New("the builtin runner takes flags without backslashes")
	}
	if words := quotedOrPlainWord.FindAllString(directive, -1)[1:]; len(words) > 0 {
		k.buildFlags = nil
		for _, word := range words {
			if flag := strings.ReplaceAll(word, `"`, ""); flag != "" {
				k.buildFlags = append(k.buildFlags, flag)
			}
		}
	}
	c.print("stdout", fmt.Sprintf("%%goflags=%q\n", k.buildFlags))
	return nil
}

func (k *kernel) setEnv(c *cell, args []string) error {
	if len(args) == 1 {
		args = strings.SplitN(args[0], "=", 2)
	}
	if len(args) != 2 || strings.Contains(args[1], `"`) {
		return errors.New("the builtin runner takes a name and a value without spaces or quotes")
	}
	k.env = append(k.env, args[0]+"="+args[1])
	c.print("stdout", fmt.Sprintf("Set: %s=%q\n", args[0], args[1]))
	return nil
}

func (k *kernel) forget(c *cell, names []string) error {
	for _, name := range names {
		d, ok := k.memory.find(name)
		if !ok {
			return fmt.Errorf("no earlier cell declares %s", name)
		}
		k.memory = k.memory.without(name)
		c.print("stdout", fmt.Sprintf(". removed %s %s\n", d.kind, name))
	}
	return nil
}
