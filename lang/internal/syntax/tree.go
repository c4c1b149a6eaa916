package syntax

// A File is a parsed script.
type File struct {
	Source   *Source
	Stmts    []Stmt
	Comments []Comment
	Clauses  []*Clause // all those within Stmts
	// Edited has each name x that stands in "x[…] = …".
	Edited map[string]bool
}

// A Comment is a comment or a #! line, with its delimiters.
type Comment struct {
	Pos
	Text string
}

// A Node is a part of the tree. Its Pos is where a fault in it is shown: the
// operator if it has one, and otherwise its first token.
type Node interface{ Start() Pos }

// An Expr is an expression or a pattern.
type Expr interface{ Node }

// A Stmt is a statement or a declaration; an Expr can stand as one.
type Stmt interface{ Node }

// Expressions.
type (
	// A Name names a variable, function or type.
	Name struct {
		Pos
		Name string
	}
	// A Literal holds an int64, float64, string or bool.
	Literal struct {
		Pos
		Value any
	}
	// Paren is (X).
	Paren struct {
		Pos
		X Expr
	}
	// Unary is -X, not X, √X or ∛X.
	Unary struct {
		Pos
		Op string
		X  Expr
	}
	// Binary is X Op Y. Of the spellings of an operator, Op is the ASCII one:
	// "*" for × and for an implicit product, "&&" for "and", "not in".
	Binary struct {
		Pos
		Op   string
		X, Y Expr
	}
	// Assign is Target Op Value, where Op is "=", ":=", "<<<", "+=" and so on.
	Assign struct {
		Pos
		Op            string
		Target, Value Expr
	}
	// Step is X++ or X--.
	Step struct {
		Pos
		X  Expr
		By int
	}
	// Index is X[Key].
	Index struct {
		Pos
		X, Key Expr
	}
	// Slice is X[From:To]; either bound may be nil.
	Slice struct {
		Pos
		X, From, To Expr
	}
	// Member is X.Name, X.Frame::Name, or Frame::Name if X is nil.
	Member struct {
		Pos
		X           Expr
		Frame, Name string
	}
	// Call is Fun(Args).
	Call struct {
		Pos
		Fun  Expr
		Args []Expr
	}
	// NamedArg is Name = Value, among the arguments of a call or a declaration.
	NamedArg struct {
		Pos
		Name  string
		Value Expr
	}
	// Vector is [Items], (Items), or the pattern [Items|Tail].
	Vector struct {
		Pos
		Items []Expr
		Tail  Expr
	}
	// Map is {Keys:Values}, or the pattern {Keys:Values|Tail}.
	Map struct {
		Pos
		Keys, Values []Expr
		Tail         Expr
	}
	// Range is [First,Second..Last:Step]; all but First may be nil. If it is
	// Downward it is [..Second,First:Step]. If it is Open it is <First,Last,Step>.
	Range struct {
		Pos
		First, Second, Last, Step Expr
		Downward, Open            bool
	}
	// Conditional is if (Cond) Then else Else; Else may be nil.
	Conditional struct {
		Pos
		Cond, Then, Else Expr
	}
)

// Expressions of the functional sublanguage.
type (
	// Formula is <:: Result Body | Qualifiers where Where>. Only Body is needed.
	Formula struct {
		Pos
		Result     *Name
		Body       Expr
		Qualifiers []Node // *Generators, *Let, *Block, or a condition
		Where      []Node // *Let, *Block, *Definition or *Signature
	}
	// Generators are Pattern <- Source; Pattern <- Source…, advancing together.
	Generators struct {
		Pos
		Patterns, Sources []Expr
	}
	// Let is let Pattern = Value.
	Let struct {
		Pos
		Pattern, Value Expr
	}
	// Apply is Fun Args, by juxtaposition. As a pattern it matches a data value.
	// If it is Composed, a dot stands before its last argument.
	Apply struct {
		Pos
		Composed bool
		Fun      Expr
		Args     []Expr
	}
	// Lambda is \Params -> Body.
	Lambda struct {
		Pos
		Params []Expr
		Body   Expr
	}
	// Section is (Op), (Left Op) or (Op Right).
	Section struct {
		Pos
		Op          string
		Left, Right Expr
	}
	// Case is case X of Patterns -> Results otherwise Otherwise. With no X it is
	// a list of guards, | Patterns = Results, whose patterns are conditions.
	Case struct {
		Pos
		X                 Expr
		Patterns, Results []Expr
		Otherwise         Expr
	}
	// Record is Type {Fields = Values}.
	Record struct {
		Pos
		Type   *Name
		Fields []*Name
		Values []Expr
	}
	// Definition is <Name(Params) : Body>, one clause of a function.
	Definition struct {
		Pos
		Name   string
		Types  []*Name // an inline signature, or nil
		Params []Expr
		Body   *Formula
	}
	// Signature is <Name :: Types>, the last being the result's.
	Signature struct {
		Pos
		Name      string
		Types     []*Name
		Arguments []*Name // all that its types are applied to, as int in "Maybe int"
	}
	// Data is <data Name Params = Constructors>, or <data Name = Method>.
	Data struct {
		Pos
		Name         string
		Params       []*Name
		Arguments    []*Name // as in a Signature
		Constructors []*Constructor
		Method       Node // *Definition or *Signature
	}
	// A Constructor is one form of a Data. Fields is nil if they have no names.
	Constructor struct {
		Pos
		Name          string
		Fields, Types []*Name
	}
)

// Flags are the words that may stand before a declaration.
type Flags struct{ Private, Common, Const, Strict, Joined, Protected, Exclusive, Param bool }

// Statements.
type (
	// Block is {Stmts}; End is the position of its closing brace.
	Block struct {
		Pos
		Stmts []Stmt
		End   Pos
	}
	// Declaration declares variables of one type.
	Declaration struct {
		Pos
		Flags
		Type *Name
		Vars []*Variable
	}
	// Variable is Name(Args) with With = Value, within a Declaration.
	Variable struct {
		Pos
		Name        string
		Args        []Expr
		With, Value Expr
	}
	// Function declares a function; Keyword is "function", "polynomial",
	// "thread" or "autorun".
	Function struct {
		Pos
		Flags
		Keyword, Name string
		Params        []*Param
		Variadic      bool // the parameters end with "..."
		Result        *Name
		Body          *Block // nil if it is only announced
	}
	// Param is Type Name = Default.
	Param struct {
		Pos
		Type    *Name
		Name    string
		Default Expr
	}
	// Frame is frame Name Body, or extension Name Body.
	Frame struct {
		Pos
		Flags
		Name      string
		Extension bool
		Body      *Block
	}
	// Enum is enum Name {Members}.
	Enum struct {
		Pos
		Name    string
		Members []*Name
	}
	// If is if (Conds[0]) Thens[0] elif (Conds[1]) Thens[1]… else Else.
	If struct {
		Pos
		Conds []Expr
		Thens []Stmt
		Else  Stmt
	}
	// Loop is a for (Init;Cond;Post), a while or a do loop, as Keyword says.
	Loop struct {
		Pos
		Keyword    string
		Init, Post []Stmt
		Cond       Expr
		Body       Stmt
	}
	// ForIn is for (Type Target in Source) Body; Type may be nil.
	ForIn struct {
		Pos
		Type           *Name
		Target, Source Expr
		Body           Stmt
	}
	// Switch is switch (X) with With {Labels: Bodies}. The default's label is nil.
	Switch struct {
		Pos
		X, With Expr
		Labels  []Expr
		Bodies  []Stmt
	}
	// Try is try Body catch (Target, Value) Handler; the last three may be nil.
	Try struct {
		Pos
		Body, Handler *Block
		Target, Value Expr
	}
	// Jump is break, continue or return X.
	Jump struct {
		Pos
		Keyword string
		X       Expr
	}
	// Rule is a dependency rule or fact, up to and with its full stop. The
	// library that runs it reads its text.
	Rule struct {
		Pos
		Text string
	}
)
