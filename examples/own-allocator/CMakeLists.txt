cmake_minimum_required(VERSION 3.21)
project(early LANGUAGES C)

find_package(bootproof REQUIRED)
bootproof_add_harness(early SOURCES adapter.c early.c)
