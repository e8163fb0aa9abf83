package cell

import (
	"go/token"
	"reflect"
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	for text, want := range map[string][]Command{
		"a % b\n%\n !x":           nil,
		"s := `\n%ls\n` // `\n!a": {{Kind: Shell, Text: "a", Start: 18, End: 20}},
		"'`' + \"/*\\\"\"\n!*a":   {{Kind: Shell, Name: "*", Text: "a", Start: 13, End: 16}},
		"/*\n!a\n*/":              nil,
		"%%\t-a \"b c\"\r\n":      {{Name: "main", Args: []string{"-a", "b c"}, End: 12}},
		"%env 'a' \\\n\"\\n\"":    {{Name: "env", Args: []string{"'a'", "\n"}, End: 15}},
		"%keep var a = 1":         {{Name: "keep", End: 5}},
		"%%sh\n%ls":               {{Kind: Magic, Name: "sh", Text: "%ls", End: 8}},
	} {
		if c, err := Split(text); err != nil || !reflect.DeepEqual(c.Commands, want) {
			t.Errorf("Split(%q) = %+v, %v; want %+v", text, c.Commands, err, want)
		}
	}
}

func TestPieces(t *testing.T) {
	c, _ := Split("import \"a\"; f()\nfunc (t T) M() {\n\tvar a int\n}\nfunc(int) T { return 1 }(2)\n%%\nvar b int")
	var got []token.Token
	for _, piece := range c.Pieces() {
		got = append(got, piece.Keyword)
	}
	if want := []token.Token{token.IMPORT, token.ILLEGAL, token.FUNC, token.ILLEGAL, token.ILLEGAL}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// FuzzSplit checks that any text is split without loss: outside the commands, the Go is the cell.
func FuzzSplit(f *testing.F) {
	for _, seed := range []string{"! ", "%", "%%", "%% \"\\", "!a\\\n", "//gonb:%keep var a = `\n%%\n`", "%%bash\n", "func (", "a /*\n*/ b\n%%\n}", "é\xff\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, _ := Split(text)
		want, end := []byte(text), 0
		for _, command := range c.Commands {
			if command.Start < end || command.End <= command.Start || command.Start > 0 && text[command.Start-1] != '\n' && text[command.Start-1] != ' ' {
				t.Fatalf("command %+v is misplaced", command)
			}
			Blank(want[command.Start:command.End])
			end = command.End
		}
		if c.Go != string(want) || strings.Count(c.Go, "\n") != strings.Count(text, "\n") {
			t.Fatalf("the Go is %q, want %q", c.Go, want)
		}
		end = 0
		for _, piece := range c.Pieces() {
			if piece.Start < end || piece.Code < piece.Start || piece.End < piece.Code || piece.End > len(text) {
				t.Fatalf("piece %+v is misplaced", piece)
			}
			end = piece.End
		}
	})
}
