//! Hands the finished tokens to rustc, one group at a time.

use super::{Filled, Piece, Tokens};
use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

impl Tokens {
    pub fn to_stream(&self) -> TokenStream {
        let mut writer =
            Writer { trees: Vec::new(), starts: Vec::new(), constants: Vec::new(), call_site: Span::call_site() };
        writer.write(self);
        writer.trees.into_iter().collect()
    }
}

impl From<TokenStream> for Tokens {
    fn from(stream: TokenStream) -> Tokens {
        stream.into_iter().map(Tokens::Tree).collect()
    }
}

struct Writer {
    trees: Vec<TokenTree>,
    /// Where each open group starts in `trees`.
    starts: Vec<usize>,
    /// The trees of each template that has no hole and no span, such as an attribute.
    constants: Vec<(&'static [Piece], Vec<TokenTree>)>,
    call_site: Span,
}

impl Writer {
    fn write(&mut self, tokens: &Tokens) {
        match tokens {
            Tokens::Empty => {}
            Tokens::Tree(tree) => self.trees.push(tree.clone()),
            Tokens::List(list) => self.write_all(list, "", self.call_site),
            Tokens::Template(filled) => match &**filled {
                Filled { span: None, arguments, pieces: [.., Piece::Close(_)] } if arguments.is_empty() => {
                    self.write_constant(filled)
                }
                filled => self.write_template(filled),
            },
        }
    }

    fn write_all(&mut self, mut members: &[Tokens], between: &str, span: Span) {
        while let [member, rest @ ..] = members {
            self.write(member);
            members = rest;
            if let [_, ..] = members {
                self.operator(between, span);
            }
        }
    }

    fn write_constant(&mut self, filled: &Filled) {
        if let Some((_, trees)) = self.constants.iter().find(|known| std::ptr::eq(known.0, filled.pieces)) {
            return self.trees.extend_from_slice(trees);
        }
        let start = self.trees.len();
        self.write_template(filled);
        self.constants.push((filled.pieces, self.trees[start..].to_vec()));
    }

    fn write_template(&mut self, filled: &Filled) {
        let span = if let Some(span) = filled.span { span } else { self.call_site };
        let (mut pieces, mut arguments) = (filled.pieces, &*filled.arguments);
        while let [piece, rest @ ..] = pieces {
            pieces = rest;
            match piece {
                Piece::Word(word) => self.trees.push(TokenTree::Ident(Ident::new(word, span))),
                Piece::Lifetime(name) => {
                    self.mark('\'', Spacing::Joint, span);
                    self.trees.push(TokenTree::Ident(Ident::new(&name[1..], span)));
                }
                Piece::Operator(operator) => self.operator(operator, span),
                Piece::Open => self.starts.push(self.trees.len()),
                Piece::Close(delimiter) => {
                    let start = self.starts.pop().unwrap_or(0);
                    let mut group = Group::new(*delimiter, self.trees.split_off(start).into_iter().collect());
                    group.set_span(span);
                    self.trees.push(TokenTree::Group(group));
                }
                Piece::Hole | Piece::Separated(_) | Piece::Terminated => {
                    let [argument, rest @ ..] = arguments else { continue };
                    arguments = rest;
                    self.write_argument(piece, argument, span);
                }
            }
        }
    }

    fn write_argument(&mut self, piece: &Piece, argument: &Tokens, span: Span) {
        match (piece, argument) {
            (Piece::Separated(between), Tokens::List(list)) => self.write_all(list, between, span),
            (Piece::Terminated, Tokens::List(list)) if !list.is_empty() => {
                self.write_all(list, ",", span);
                self.operator(",", span);
            }
            _ => self.write(argument),
        }
    }

    fn operator(&mut self, operator: &str, span: Span) {
        let mut marks = operator.as_bytes();
        while let [mark, rest @ ..] = marks {
            self.mark(*mark as char, if let [_, ..] = rest { Spacing::Joint } else { Spacing::Alone }, span);
            marks = rest;
        }
    }

    fn mark(&mut self, mark: char, spacing: Spacing, span: Span) {
        let mut mark = Punct::new(mark, spacing);
        mark.set_span(span);
        self.trees.push(TokenTree::Punct(mark));
    }
}
