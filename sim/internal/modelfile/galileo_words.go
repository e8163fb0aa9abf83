package modelfile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// word is a name, a keyword or an equals sign in a Galileo file.
type word struct {
	Position
	text   string
	quoted bool
}

// is reports whether it is that keyword.
func (w word) is(keyword string) bool { return !w.quoted && strings.EqualFold(w.text, keyword) }

const quotes = "\"“”„"

// statements splits a Galileo file at its semicolons, and drops its comments.
func (d *Document) statements(path, text string) (all [][]word) {
	var words []word
	at := Position{File: path, Line: 1}
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case strings.HasPrefix(text, "//"):
			size = lengthBefore(text, strings.IndexByte(text, '\n'))
		case strings.HasPrefix(text, "/*"):
			if size = strings.Index(text[2:], "*/") + 4; size < 4 {
				d.Faults, size = append(d.Faults, at.faultf("a comment that starts with /* never ends")), len(text)
			}
		case r == ';' && words != nil:
			all, words = append(all, words), nil
		case r == ';', unicode.IsSpace(r):
		case r == '=':
			words = append(words, word{at, "=", false})
		case strings.ContainsRune(quotes, r):
			name := text[size:]
			name = name[:lengthBefore(name, strings.IndexAny(name, quotes+"\n"))]
			size += len(name)
			if end, length := utf8.DecodeRuneInString(text[size:]); strings.ContainsRune(quotes, end) {
				words, size = append(words, word{at, name, true}), size+length
			} else {
				d.Faults, words = append(d.Faults, at.faultf("a quotation mark is not closed on this line")), nil
			}
		default:
			size = wordLength(text)
			words = append(words, word{at, text[:size], false})
		}
		at.Line += strings.Count(text[:size], "\n")
		text = text[size:]
	}
	if words != nil {
		d.Faults = append(d.Faults, words[len(words)-1].faultf("the last statement does not end in a semicolon, so the file may have been cut short"))
		all = append(all, words)
	}
	return all
}

func lengthBefore(text string, index int) int {
	if index < 0 {
		return len(text)
	}
	return index
}

func wordLength(text string) int {
	for i, r := range text {
		if r == '=' && strings.HasSuffix(text[:i], "<") { // pand<=
			continue
		}
		if unicode.IsSpace(r) || strings.ContainsRune(";="+quotes, r) || strings.HasPrefix(text[i:], "//") || strings.HasPrefix(text[i:], "/*") {
			return i
		}
	}
	return len(text)
}
