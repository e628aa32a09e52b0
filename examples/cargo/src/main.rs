extern "C" {
    fn print_pixel() -> i32;
}

fn main() {
    std::process::exit(unsafe { print_pixel() });
}
