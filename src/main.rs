#[global_allocator]
static ALLOCATOR: oriel::Allocator = oriel::Allocator;

fn main() {
    oriel::main()
}
