package draft

import "strings"

// Directory finds the entries of a list by name, in another letter case too if that is not ambiguous.
type Directory struct {
	Records       []Record
	Names         []string
	exact, folded map[string]int
}

// Directory returns that of a list whose entries have names.
func (v Value) Directory() Directory {
	d := Directory{Records: v.Records(), exact: map[string]int{}, folded: map[string]int{}}
	for i, r := range d.Records {
		name := r.Text("name")
		d.Names = append(d.Names, name)
		if _, repeated := d.exact[name]; repeated {
			continue
		}
		d.exact[name] = i
		if _, ambiguous := d.folded[strings.ToLower(name)]; ambiguous {
			i = -1
		}
		d.folded[strings.ToLower(name)] = i
	}
	return d
}

// Find returns the index of name, or -1.
func (d Directory) Find(name string) int {
	if i, ok := d.exact[name]; ok {
		return i
	}
	if i, ok := d.folded[strings.ToLower(name)]; ok {
		return i
	}
	return -1
}
