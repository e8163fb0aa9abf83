// Package cell reads the text of a notebook cell: its commands, declarations and statements.
package cell

import (
	"errors"
	"fmt"
	"strings"
)

// Kind tells the sorts of command apart.
type Kind int

// The kinds of command.
const (
	Line  Kind = iota // %name arguments
	Shell             // !text, or !*text, whose Name is "*"
	Magic             // %%name arguments, with the rest of the cell as its Text
)

// Command is a line of a cell that is not Go.
type Command struct {
	Kind Kind
	Name string
	Args []string
	Text string
	// Start and End are byte offsets in the cell.
	Start, End int
}

// Cell is a cell split into commands and Go.
type Cell struct {
	Commands []Command
	// Go is the cell with each command overwritten by spaces, so offsets are the same in both.
	Go string
	// Main is the offset of the line that opens func main, or -1.
	Main int
	// Open reports that the cell ends within a raw string, a comment or a continued command.
	Open bool
}

// editorPrefix hides a command from Go's tools when a notebook is kept as a .go file.
const editorPrefix = "//gonb:"

// Split finds a cell's commands. Lines within raw strings and comments are never commands.
// The error is that of the first malformed command; the cell is split all the same.
func Split(text string) (Cell, error) {
	c := Cell{Main: -1}
	code := []byte(text)
	var first error
	closer := "" // what ends the raw string or comment that is open
	for start := 0; start < len(text); {
		end := lineEnd(text, start)
		line := strings.TrimPrefix(strings.TrimSuffix(text[start:end], "\r"), editorPrefix)
		if closer != "" || len(line) < 2 || line[0] != '%' && line[0] != '!' {
			closer = closerAfter(text[start:end], closer)
			start = end + 1
			continue
		}
		if rest, ok := strings.CutPrefix(line, "%keep "); ok && strings.HasPrefix(strings.TrimSpace(rest), "var") {
			end = start + strings.Index(text[start:], "%keep") + len("%keep") // the declaration follows on this line
			line = "%keep"
		}
		for strings.HasSuffix(line, `\`) && end < len(text) {
			next := lineEnd(text, end+1)
			line = line[:len(line)-1] + " " + strings.TrimSuffix(text[end+1:next], "\r")
			end = next
		}
		c.Open = strings.HasSuffix(line, `\`)
		command, err := parseCommand(line)
		if command.Kind == Magic {
			if strings.TrimSpace(text[:start]) != "" {
				err = fmt.Errorf("%%%%%s must be the first line of its cell", command.Name)
			}
			command.Text, end = text[min(end+1, len(text)):], len(text)
		}
		if command.Kind == Line && command.Name == "main" && c.Main < 0 {
			c.Main = start
		}
		if err != nil && first == nil {
			first = fmt.Errorf("line %d: %w", 1+strings.Count(text[:start], "\n"), err)
		}
		command.Start, command.End = start, end
		c.Commands = append(c.Commands, command)
		Blank(code[start:end])
		start = end + 1
	}
	c.Go, c.Open = string(code), c.Open || closer != ""
	return c, first
}

// Blank overwrites all but the line ends with spaces, so that positions stay the same.
func Blank(text []byte) {
	for i, b := range text {
		if b != '\n' {
			text[i] = ' '
		}
	}
}

func lineEnd(text string, start int) int {
	if n := strings.IndexByte(text[start:], '\n'); n >= 0 {
		return start + n
	}
	return len(text)
}

// closerAfter returns what is needed to close the raw string or comment left open by a line of Go.
func closerAfter(line, closer string) string {
	for i := 0; i < len(line); i++ {
		rest := line[i:]
		switch {
		case closer != "" && strings.HasPrefix(rest, closer):
			i += len(closer) - 1
			closer = ""
		case closer == `"` || closer == "'":
			if rest[0] == '\\' {
				i++
			}
		case closer != "":
		case strings.HasPrefix(rest, "//"):
			return ""
		case strings.HasPrefix(rest, "/*"):
			closer = "*/"
			i++
		case rest[0] == '`' || rest[0] == '"' || rest[0] == '\'':
			closer = rest[:1]
		}
	}
	if closer == `"` || closer == "'" {
		return ""
	}
	return closer
}

func parseCommand(line string) (Command, error) {
	if text, ok := strings.CutPrefix(line, "!*"); ok {
		return Command{Kind: Shell, Name: "*", Text: text}, nil
	}
	if line[0] == '!' {
		return Command{Kind: Shell, Text: line[1:]}, nil
	}
	name, rest := line[1:], ""
	if i := strings.IndexAny(name, " \t"); i >= 0 {
		name, rest = name[:i], name[i:]
	}
	command := Command{Name: name}
	if name == "%" {
		command.Name = "main"
	} else if strings.HasPrefix(name, "%") {
		command.Kind, command.Name = Magic, name[1:]
	}
	var err error
	command.Args, err = splitArgs(rest)
	return command, err
}

// splitArgs splits at blanks. Double quotes group, and within them a backslash escapes.
func splitArgs(text string) ([]string, error) {
	var args []string
	var arg []byte
	started, quoted := false, false
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case b == '"':
			started, quoted = true, !quoted
		case b == '\\' && quoted && i+1 < len(text):
			i++
			switch b = text[i]; b {
			case 'n':
				b = '\n'
			case 't':
				b = '\t'
			}
			arg = append(arg, b)
		case quoted || b != ' ' && b != '\t':
			arg, started = append(arg, b), true
		case started:
			args, arg, started = append(args, string(arg)), nil, false
		}
	}
	if quoted {
		return nil, errors.New("a double quote is not closed")
	}
	if started {
		args = append(args, string(arg))
	}
	return args, nil
}
