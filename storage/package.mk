pkginclude_HEADERS += include/minibase/storage.h
dist_doc_DATA += doc/file-format.md doc/storage.md

# The devices, then the disk-space manager from the top down.
libcore_la_SOURCES += \
	storage/block_device.c storage/device.c storage/null_device.c \
	storage/block_file.c storage/block_file.h storage/wide_text.c storage/wide_text.h \
	storage/disk.c storage/disk.h \
	storage/device_sync.h storage/disk_backup.c storage/disk_compact.c storage/disk_sync.c \
	storage/disk_device.c storage/disk_info.c storage/disk_names.c storage/disk_space.c \
	storage/disk_read.c storage/disk_rollback.c storage/disk_write.c \
	storage/directory.c storage/directory.h \
	storage/space_map.c storage/space_map.h \
	storage/cow/store.c storage/cow/store.h storage/cow/commit.c storage/cow/open.c \
	storage/cow/move.c storage/cow/rollback.c storage/cow/space.c \
	storage/cow/snapshots.c storage/cow/snapshots.h \
	storage/cow/header.c storage/cow/header.h \
	storage/cow/page_map.c storage/cow/page_map.h \
	storage/cow/slots.c storage/cow/slots.h \
	storage/cow/checksum.c storage/cow/checksum.h \
	storage/cow/checksum_avx2.c storage/cow/checksum_avx512.c \
	storage/os/file.c storage/os/file.h storage/os/file_create.c storage/os/file_lock.c \
	storage/os/system.c storage/os/system.h \
	storage/name_index.c storage/name_index.h \
	storage/number_set.c storage/number_set.h \
	storage/run_map.c storage/run_map.h \
	storage/spread_counter.h
