package notebook

import (
	"encoding/json"
	"errors"
	"go/parser"
	"go/token"
	"strconv"
	"strings"
	"testing"

	"github.com/nines/nines/sim"
)

func withCells(code ...string) *Notebook {
	n := &Notebook{Name: "n.ipynb"}
	for i, text := range code {
		n.Insert(i, text)
	}
	return n
}

func TestSet(t *testing.T) {
	for _, test := range []struct{ cell, value, want string }{
		{"var x = 3 // disks", "24", "var x = 24 // disks"},
		{"var x = 3", "4e6", "var x = 4000000"},
		{"const x = 0.5", "1", "const x = 1.0"},
		{"const x = -1e-3", "-2", "const x = -2.0"},
		{"var x = 1.0 / 8760", "1e-4", "var x = 1e-4"},
		{"var x = 0.5", "1.0/8760", "var x = 1.0/8760"},
		{"const x = 1.0 / year", "2", "const x = 2.0"},
		{"var x = 1", "7/2", "var x = 7/2"},
		{"var x = 0.5", "8760/12", "var x = 730.0"},
		{"var x float64 = 1", "2.5", "var x float64 = 2.5"},
		{"var x = float64(1)", "2", "var x = float64(2)"},
		{"var x = false", "true", "var x = true"},
		{`var x = "Oslo"`, `"); os.Exit(1)` + "\n!ls", `var x = "\"); os.Exit(1)\n!ls"`},
		{"var é, x = `a\r\nb`, `c\r\nd`\r\n", "12", "var é, x = `a\nb`, \"12\"\n"},
		{"var (\n\tw = 1\n\tx = 2\n)", "7", "var (\n\tw = 1\n\tx = 7\n)"},
		{"var x = []float64{\n1,\n}", "[]float64{2, 3}", "var x = []float64{2, 3}"},
		{"var x = sim.MTTF", "sim.MTBF", "var x = sim.MTBF"},
		{"!echo var x = (`\n%keep\nvar x = 1\n%%\nvar x = 2", "5", "!echo var x = (`\n%keep\nvar x = 5\n%%\nvar x = 2"},
		{"func f() { var x = 1 }\nf()\nvar x = 2", "5", "func f() { var x = 1 }\nf()\nvar x = 5"},
		{"var s = `\n%%\nvar x = 1`\nvar x = 2", "5", "var s = `\n%%\nvar x = 1`\nvar x = 5"},
	} {
		n := withCells(test.cell)
		if err := n.Set("x", test.value); err != nil || string(n.Cells[0].Source) != test.want {
			t.Errorf("x=%s in %q: got %q, %v", test.value, test.cell, n.Cells[0].Source, err)
		}
	}
}

func TestSetRefuses(t *testing.T) {
	for _, test := range []struct {
		cells       []string
		value, want string
	}{
		{[]string{"%%\nx := 1"}, "2", "has no parameters"},
		{[]string{"var b, a = 1, 2"}, "2", `no parameter "x"; it has a, b`},
		{[]string{"var x = 1", "var x = 2"}, "3", "again in cell 2"},
		{[]string{"var x = 1"}, "2.5", "whole number"},
		{[]string{"var x = 1"}, "many", "must be a number"},
		{[]string{"var x = 1"}, "010", "octal"},
		{[]string{"var x = 0.5"}, "1/8760", "division of integers"},
		{[]string{"var x = 0.5"}, "1/8760*1e3", "division of integers"},
		{[]string{"const x = 1.0 / year"}, "1/8760", "division of integers"},
		{[]string{"var x = []float64{0.5}"}, "[]float64{0.1, 1/(24*365)}", "division of integers"},
		{[]string{"var x = 0.5"}, "0,5", "not a Go expression"},
		{[]string{"var x = 0.5"}, "1 // one", "not a Go expression"},
		{[]string{"var x = 0.5"}, "", "not a Go expression"},
		{[]string{"var x = true"}, "yes", "true or false"},
	} {
		err := withCells(test.cells...).Set("x", test.value)
		if !errors.Is(err, sim.ErrInput) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("x=%s in %q: got %v, want %q", test.value, test.cells, err, test.want)
		}
	}
}

func TestSetPrefersTheTaggedCell(t *testing.T) {
	n := withCells("var x = 1", "var x = 2")
	n.Cells[1].Metadata.Tags = []string{"parameters"}
	if err := n.Set("x", "3"); err != nil || !n.SameSource(withCells("var x = 1", "var x = 3")) {
		t.Errorf("got %v, %v", n.Cells, err)
	}
}

func FuzzSet(f *testing.F) {
	f.Add("var x = 1\n%%\n", "2")
	f.Add("const (x, y = `a`, 'b')", "\"\n")
	f.Add("!`\nvar x = T(1)", "f()")
	f.Fuzz(func(t *testing.T, cell, value string) {
		_ = withCells(cell).Set("x", value)
		n := withCells(`var x = ""`)
		if err := n.Set("x", value); err != nil {
			t.Fatal(err)
		}
		code := string(n.Cells[0].Source)
		got, _ := strconv.Unquote(strings.TrimPrefix(code, "var x = "))
		if _, err := parser.ParseFile(token.NewFileSet(), "", "package p;"+code, 0); err != nil || got != value {
			t.Errorf("%q became %s: %v", value, code, err)
		}
	})
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":                                 "not a notebook",
		"components: []":                   "not a notebook",
		`{"nbformat": 3}`:                  "nbformat 4",
		`{"nbformat": 4}`:                  "no list of cells",
		`{"nbformat": 4, "cells": [null]}`: "no list of cells",
		`{"nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}}`: "in python, not in Go",
	} {
		if _, err := Parse("n.ipynb", []byte(text)); !errors.Is(err, sim.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestUnknownFieldsSurvive(t *testing.T) {
	const text = `{"cells":[{"attachments":{"a":{}},"cell_type":"markdown","metadata":{"n":9007199254740993},"source":"a\nb"}],` +
		`"metadata":{"authors":["Ada"]},"nbformat":4}`
	n, err := Parse("n.ipynb", []byte("\ufeff"+strings.Replace(text, `"a\nb"`, `["a\n","b"]`, 1)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := json.Marshal(n); err != nil || string(got) != text {
		t.Errorf("got %s, %v", got, err)
	}
}
