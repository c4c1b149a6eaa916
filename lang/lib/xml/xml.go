// Package xml gives scripts the types xmldoc, a document, and xml, one of its
// nodes. docs/system.md describes them.
package xml

import "github.com/athanor-nlp/athanor/lang"

const xpathParams = "string expression, map names?"

// Library returns the library, which has the types xmldoc and xml.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"xml", "xmldoc"},
	Types: []*lang.Type{documentType, nodeType},
	Tables: []lang.Table{{On: documentType, Methods: []lang.Method{
		{Name: "close", Result: "bool", Mutates: true, Fn: closeDocument, Help: "Forgets the document."},
		{Name: "create", Params: "string top", Result: "bool", Mutates: true, Effects: true, Fn: create, Help: "Starts a document, from the name of its top element or from XML."},
		{
			Name: "load", Params: "string path", Result: "bool", Mutates: true, Effects: true, Fn: load,
			Help: "Reads a file, and calls the document's functions on the way. What they delete takes no memory.",
		},
		{Name: "node", Result: "xml", Fn: top, Help: "Returns the top element, or null."},
		{
			Name: "onclosing", Params: "call f, self object?", Result: "bool", Mutates: true, Fn: onClosing,
			Help: "Has f(node, object) called at the end of each element that is read.",
		},
		{Name: "parse", Params: "string text", Result: "bool", Mutates: true, Effects: true, Fn: parse, Help: "Reads a string, as load does a file."},
		{
			Name: "save", Params: "string path, string encoding?", Result: "bool", Effects: true, Fn: save,
			Help: "Writes the document to a file, in UTF-8 unless another encoding is named.",
		},
		{
			Name: "serialize", Params: "self value", Result: "bool", Mutates: true, Fn: serialize,
			Help: "Becomes a document that spells out a value, with an element named after the type of each part.",
		},
		{Name: "serializestring", Params: "self value", Result: "string", Mutates: true, Fn: serializeString, Help: "Returns as text what serialize would make, and closes the document."},
		{
			Name: "stream", Params: "string path, string names...", Result: "bool", Mutates: true, Effects: true, Fn: stream,
			Help: "Reads a file of any size for the document's functions alone. Each element is dropped after its end, " +
				"unless it is within one that has one of the names.",
		},
		{Name: "xmlstring", Result: "string", Fn: onDocument(xmlString), Help: "Returns the document as text."},
		{
			Name: "xpath", Params: xpathParams, Result: "self", Fn: onDocument(search),
			Help: "Returns a vector of the nodes that an XPath selects, or the first to an xml; or else its number, string or bool. " +
				`The map gives values to variables, as {"$word":w}, and URIs to prefixes.`,
		},
	}}, {On: nodeType, Methods: []lang.Method{
		{Name: "child", Result: "xml", Fn: onNode(child), Help: "Returns the first child, or null. Text, even if blank, is a node too."},
		{Name: "child", Params: "xml node", Result: "bool", Mutates: true, Fn: onNode(addChild), Help: "Moves a node here, as the last child."},
		{Name: "content", Result: "string", Fn: onNode(content), Help: "Returns the node's text, or all the text within it."},
		{Name: "content", Params: "string text", Result: "bool", Mutates: true, Fn: onNode(setContent), Help: "Replaces that, and any children, with plain text."},
		{Name: "delete", Result: "bool", Mutates: true, Fn: onNode(remove), Help: "Takes the node out of its tree."},
		{Name: "id", Result: "int", Fn: onNode(id), Help: "Returns the number of an element that was read, counted from 1 in the document's order, or 0."},
		{Name: "line", Result: "int", Fn: onNode(line), Help: "Returns the line on which the node starts, or 0 if it was not read."},
		{Name: "name", Result: "string", Fn: onNode(name), Help: `Returns the name without its prefix; for text "text", and for a comment "comment".`},
		{Name: "name", Params: "string name", Result: "bool", Mutates: true, Fn: onNode(rename), Help: "Renames the node. It keeps its prefix, unless the name has one."},
		{Name: "namespace", Result: "svector", Fn: onNode(namespace), Help: "Returns the URI and the prefix of the node's namespace, or an empty vector."},
		{Name: "new", Params: "string name", Result: "bool", Mutates: true, Fn: renew, Help: "Has this variable hold a new element. The node that it held is unchanged."},
		{Name: "next", Result: "xml", Fn: onNode(next), Help: "Returns the next sibling, or null."},
		{Name: "next", Params: "xml node", Result: "bool", Mutates: true, Fn: onNode(addNext), Help: "Moves a node here, after this one."},
		{Name: "parent", Result: "xml", Fn: onNode(parent), Help: "Returns the element that holds the node, or null."},
		{Name: "previous", Result: "xml", Fn: onNode(previous), Help: "Returns the previous sibling, or null."},
		{Name: "previous", Params: "xml node", Result: "bool", Mutates: true, Fn: onNode(addPrevious), Help: "Moves a node here, before this one."},
		{Name: "properties", Result: "primemapss", Fn: onNode(properties), Help: "Returns the attributes, by their names with prefixes, without the declarations of namespaces."},
		{Name: "properties", Params: "primemap attributes", Result: "bool", Mutates: true, Fn: onNode(setProperties), Help: "Replaces the attributes. Declarations of namespaces stay."},
		{Name: "root", Result: "xml", Fn: onNode(root), Help: "Returns the top element of the node's tree."},
		{Name: "xmlstring", Result: "string", Fn: onNode(xmlString), Help: "Returns the node, and all within it, as XML."},
		{
			Name: "xmltype", Result: "int", Fn: onNode(kind),
			Help: "Returns 1 for an element, 2 an attribute, 3 text, 4 CDATA, 7 a processing instruction, 8 a comment, 9 a document and 10 a DOCTYPE.",
		},
		{Name: "xpath", Params: xpathParams, Result: "self", Fn: onNode(search), Help: "The same as the xpath of xmldoc, starting from this node."},
	}}},
}
