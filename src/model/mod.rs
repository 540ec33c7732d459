//! Parts, bodies, the assembly's tree, names and colours, in no file format's terms.
