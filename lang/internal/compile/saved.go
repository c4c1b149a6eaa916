package compile

// Enumerated is for vm.IsMember.
func (member) Enumerated() {}
