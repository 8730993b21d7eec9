package sparql

// Prefixes returns the namespace of each prefix that a question may use, for the console.
func (n *notation) Prefixes() map[string]string {
	usable := map[string]string{}
	for _, names := range []map[string]string{wellKnownPrefixes, n.prefixes.declared, n.prefixes.given} {
		for name := range names {
			if namespace, err := n.prefixes.namespace(name); err == nil {
				usable[name] = namespace
			}
		}
	}
	return usable
}
