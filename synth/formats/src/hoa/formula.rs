//! Parses boolean formulas into postfix order by the shunting-yard algorithm, so that they may
//! nest to any depth.

use joulesmith_source::Diagnostic;

use super::lexer::{Lexer, Token};

/// One element of a formula in postfix order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op<A> {
    Const(bool),
    Atom(A),
    Not,
    And,
    Or,
}

/// Reads a formula, up to the first token that cannot continue it.
pub(super) fn parse<'a, A>(
    lexer: &mut Lexer<'a>,
    mut atom: impl FnMut(&mut Lexer<'a>) -> Result<A, Diagnostic>,
) -> Result<Vec<Op<A>>, Diagnostic> {
    let mut output = Vec::new();
    // Operators that wait for their right operand; `None` is an open parenthesis.
    let mut waiting: Vec<Option<Op<A>>> = Vec::new();
    loop {
        if lexer.eat('!')? {
            waiting.push(Some(Op::Not));
            continue;
        }
        if lexer.eat('(')? {
            waiting.push(None);
            continue;
        }
        if let Token::Word(word @ ("t" | "f")) = lexer.token {
            output.push(Op::Const(word == "t"));
            lexer.advance()?;
        } else {
            output.push(Op::Atom(atom(lexer)?));
        }
        loop {
            let is_and = lexer.token == Token::Symbol('&');
            let binds_first = |op: &mut Option<Op<A>>| match op {
                Some(Op::Or) => !is_and,
                other => other.is_some(),
            };
            while let Some(op) = waiting.pop_if(binds_first) {
                output.extend(op);
            }
            if is_and || lexer.token == Token::Symbol('|') {
                waiting.push(Some(if is_and { Op::And } else { Op::Or }));
                lexer.advance()?;
                break;
            }
            if waiting.pop().is_none() {
                return Ok(output);
            }
            lexer.expect(')')?;
        }
    }
}

/// Takes an operand from the stack on which a parsed formula is evaluated.
pub(super) fn operand<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("operands come before their operator")
}
