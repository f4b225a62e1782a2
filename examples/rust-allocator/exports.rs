//! Shows the heap to C. A panic says where it is, and aborts.
#![no_std]

mod heap;

use core::alloc::Layout;
use core::panic::PanicInfo;
use core::ptr::null_mut;
use heap::Heap;

static mut HEAP: Heap = Heap::EMPTY;

#[no_mangle]
pub unsafe extern "C" fn heap_reset() {
    HEAP = Heap::EMPTY;
}

#[no_mangle]
pub unsafe extern "C" fn heap_give(base: usize, size: usize) {
    HEAP.give(base, size);
}

#[no_mangle]
pub unsafe extern "C" fn heap_allocate(size: usize, align: usize) -> *mut u8 {
    let layout = Layout::from_size_align(size, align).ok();
    layout.and_then(|layout| HEAP.allocate(layout)).unwrap_or(null_mut())
}

#[no_mangle]
pub unsafe extern "C" fn heap_deallocate(block: *mut u8, size: usize, align: usize) {
    HEAP.deallocate(block, Layout::from_size_align(size, align).unwrap());
}

extern "C" {
    fn dprintf(stream: i32, format: *const u8, ...) -> i32;
    fn abort() -> !;
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    let format = b"panicked at %.*s:%u\n\0".as_ptr();
    unsafe {
        dprintf(2, format, file.len() as i32, file.as_ptr(), line);
        abort()
    }
}

/// The ready-built core library names this, though nothing unwinds.
#[no_mangle]
pub extern "C" fn rust_eh_personality() {}
