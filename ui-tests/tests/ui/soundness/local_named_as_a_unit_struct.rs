// As a pattern, the name would move nothing, and the value would be dropped where the checker does not look.
#[allow(non_camel_case_types)]
pub struct token;

type Token = token;

atssv_rt::ats! {
    pub fun pass_on (first: Token): Token = { let token = first; token }
}

fn main() {}
